package collection

import (
	"cmp"
	"errors"

	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/internal/server/store"
)

// update runs a change while the store holds the document.
func (a *Access) update(id string, change store.Change) error {
	err := a.withRoom(func() error { return a.updateLogged(id, change) })
	if errors.Is(err, store.ErrDamaged) {
		a.Log.Warn("a write met a damaged document", "document", id, "cause", err.Error())
		err = a.logged(func() error {
			_, err := change(&store.Record{}) // the answer is that for a document which nobody can read
			return cmp.Or(err, errNotFound)
		})
	}
	return err
}

// updateLogged stores nothing before the log has its lines, and leaves no write there as allowed that was not stored.
func (a *Access) updateLogged(id string, change store.Change) error {
	var allowed *decisionlog.Held
	err := a.call.Store.Update(a.ctx, id, func(current *store.Record) (next *store.Record, err error) {
		err = a.logged(func() error {
			next, err = change(current)
			allowed = a.heldLog
			return err
		})
		if err != nil {
			allowed = nil
		}
		return next, err
	})
	if err != nil && allowed != nil {
		_ = allowed.AddFailures(a.call.Log) // the store's error says more
	}
	return err
}

// logged holds back the log's lines of a write, since limits may yet refuse what the policies allow.
func (a *Access) logged(write func() error) error {
	if a.call.Log == nil {
		return write()
	}
	held := &decisionlog.Held{}
	a.heldLog = held
	outcome := write()
	a.heldLog = nil
	return cmp.Or(held.Release(a.call.Log, outcome != nil), outcome)
}
