package collection

import (
	"cmp"
	"errors"

	"github.com/xxacf/xxacf/internal/server/store"
)

// LargeBytes is the size above which a body, a document or a result waits for room in memory.
const LargeBytes = 1 << 20

var errNeedsRoom = errors.New("the document is large")

// checkRoom goes before work that builds a tree. Only a caller who has a view
// is made to wait, so a hidden document still answers as a missing one.
func (d *document) checkRoom() error {
	if d.hasRoom || len(d.record.Content)+d.editedBytes <= LargeBytes {
		return nil
	}
	_, err := d.view()
	return cmp.Or(err, errNeedsRoom)
}

// withRoom runs work again if checkRoom stopped it. It waits between the runs,
// since one that held a document's lock could wait for a request that wants it.
func (a *Access) withRoom(work func() error) error {
	if err := work(); !errors.Is(err, errNeedsRoom) {
		return err
	}
	if err := a.MakeRoom(); err != nil {
		return err
	}
	a.hasRoom = true
	return work()
}

// fetchWithRoom is fetch for a read that builds a tree.
func (a *Access) fetchWithRoom(id string) (d *document, err error) {
	err = a.withRoom(func() error {
		if d, err = a.fetch(id); err != nil {
			return err
		}
		return d.checkRoom()
	})
	return d, err
}

// openWithRoom is open for a write.
func (a *Access) openWithRoom(id string, record *store.Record) (*document, error) {
	d, err := a.open(id, record)
	if err != nil {
		return nil, err
	}
	return d, d.checkRoom()
}
