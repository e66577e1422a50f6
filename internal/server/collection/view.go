package collection

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"io"
	"slices"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// View is what a caller sees of a document.
type View struct {
	// Body is nil where only the tag was wanted.
	Body []byte

	// ETag depends on the view alone.
	ETag string

	extent extent
}

// render returns the enforcer's own errors, which are not for the caller.
func (d *document) render(body io.Writer, options ...pep.ReadOption) (View, error) {
	sum, size := sha256.New(), extent{}
	report, err := d.enforcer.Read(d.ctx, d.request, io.MultiWriter(body, sum, &size), bytes.NewReader(d.record.Content), options...)
	d.note(report)
	return View{ETag: formatTag(sum.Sum(nil)), extent: size}, err
}

// view makes the pruned view, or finds that the document is missing for this caller.
func (d *document) view(body io.Writer) (View, error) {
	v, err := d.render(body)
	if err != nil {
		return View{}, d.missing(d.request.Document, err)
	}
	return v, nil
}

func formatTag(sum []byte) string { return `"` + base64.RawURLEncoding.EncodeToString(sum[:18]) + `"` }

// note keeps from the caller what hidden content could decide: whether an
// obligation came into play, and how a condition that reads the document fell.
func (d *document) note(report pep.Report) {
	for _, u := range report.Unfulfilled {
		d.Log.Warn("an obligation was not fulfilled", "document", d.request.Document, "policy", u.Obligation.Policy, "obligation", u.Obligation.ID, "cause", u.Cause.Error())
	}
	if len(report.Undecided) == 0 {
		return
	}
	untold := map[string]bool{}
	for _, p := range d.set.Policies().Policies {
		if p.Condition != nil && p.Condition.ReadsDocument {
			untold[p.ID] = true
		}
	}
	for _, u := range report.Undecided {
		if untold[u.Policy] || fault.Detail(u.Cause) != "" {
			d.Log.Warn("a policy is undecided", "document", d.request.Document, "policy", u.Policy, "cause", fault.Detailed(u.Cause).Error())
		}
		if !untold[u.Policy] && !slices.ContainsFunc(d.Undecided, func(told pdp.Undecided) bool { return told.Policy == u.Policy }) {
			d.Undecided = append(d.Undecided, u)
		}
	}
}
