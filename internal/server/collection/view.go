package collection

import (
	"bytes"
	"slices"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// View is what a caller sees of a document.
type View struct {
	Body []byte

	// ETag depends on the view alone.
	ETag string
}

// render returns the enforcer's own errors, which are not for the caller.
func (d *document) render(options ...pep.ReadOption) (View, error) {
	var body bytes.Buffer
	report, err := d.enforcer.Read(d.ctx, d.request, &body, bytes.NewReader(d.record.Content), options...)
	d.note(report)
	return View{body.Bytes(), pep.Tag(body.Bytes())}, err
}

// view makes the pruned view, or finds that the document is missing for this caller.
func (d *document) view() (View, error) {
	v, err := d.render()
	if err != nil {
		return View{}, d.missing(d.request.Document, err)
	}
	return v, nil
}

// note passes on what the caller may be told of a report, and tells the operator the rest.
func (d *document) note(report pep.Report) {
	for _, u := range report.Unfulfilled {
		d.Log.Warn("an obligation was not fulfilled", "document", d.request.Document, "policy", u.Obligation.Policy, "obligation", u.Obligation.ID, "cause", u.Cause.Error())
	}
	for _, w := range report.Withheld {
		d.Log.Warn("values could not be masked, and were withheld", "document", d.request.Document, "policy", w.Policy, "values", w.Values, "cause", w.Cause.Error())
	}
	told := report.ForSubject().Undecided
	for _, u := range report.Undecided {
		samePolicy := func(other pdp.Undecided) bool { return other.Policy == u.Policy }
		isTold := slices.ContainsFunc(told, samePolicy)
		if !isTold || fault.Detail(u.Cause) != "" {
			d.Log.Warn("a policy is undecided", "document", d.request.Document, "policy", u.Policy, "cause", fault.Detailed(u.Cause).Error())
		}
		if isTold && !slices.ContainsFunc(d.Undecided, samePolicy) {
			d.Undecided = append(d.Undecided, u)
		}
	}
}
