package collection

import (
	"bytes"
	"errors"
	"net/http"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/server/contexthandler"
	"github.com/xxacf/xxacf/internal/server/store"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// Delete removes a document with its instance policies and state, if every node is allowed delete.
func (a *Access) Delete(id string) error {
	return a.update(id, func(current *store.Record) (*store.Record, error) {
		d, err := a.open(id, current)
		if err == nil {
			err = d.checkRoom()
		}
		if err == nil {
			err = d.checkConditions()
		}
		if err == nil {
			err = d.judgeDeletion()
		}
		return nil, err
	})
}

func (d *document) judgeDeletion() error {
	doc, err := xmlio.Parse(bytes.NewReader(d.record.Content), xmlio.Options{Limits: d.limits()})
	if err != nil {
		return err
	}
	q := contexthandler.Question{Request: d.about(d.request.Document), Content: doc, Nodes: slices.Collect(doc.Root.Subtree())}
	q.Operation = policy.Delete.Name
	for n := doc.Root.First; n != nil; n = n.Next {
		q.Written = append(q.Written, n)
	}
	answer, err := d.call.AskAbout(d.ctx, q, d.record)
	if err != nil {
		return d.refusal(err)
	}
	var report pep.Report
	for _, u := range answer.Undecided {
		report.Undecided = append(report.Undecided, pdp.Undecided(u))
	}
	for _, o := range answer.Unfulfilled {
		report.Unfulfilled = append(report.Unfulfilled, pep.Unfulfilled{Obligation: pdp.Obligation(o), Cause: errors.New("no handler is registered for it")})
	}
	if d.note(report); !answer.Allowed {
		return Refuse(http.StatusForbidden, "%s: the subject may not delete all of the document", pep.ErrDenied)
	}
	return nil
}
