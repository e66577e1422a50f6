package collection

import (
	"errors"
)

// Entry is one document of a list.
type Entry struct {
	ID   string `json:"id"`
	ETag string `json:"etag,omitempty"`
}

// Page is a part of a list. Next is its last id, if the list goes on.
type Page struct {
	Documents []Entry `json:"documents"`
	Next      string  `json:"next,omitempty"`
}

// List reads on until the page is full, so neither its length nor its end shows a hidden document.
func (a *Access) List(after string, limit int) (Page, error) {
	if err := a.checkProviders(""); err != nil {
		return Page{}, err
	}
	defer func() { a.Undecided = nil }() // those of hidden documents are among them
	return a.page(after, limit, func(id string) (View, error) {
		a.Undecided = nil // so that they do not pile up
		d, err := a.fetch(id)
		if err != nil {
			return View{}, err
		}
		return d.view()
	})
}

func (a *Access) page(after string, limit int, see func(id string) (View, error)) (Page, error) {
	page := Page{Documents: []Entry{}}
	for id, err := range a.call.Store.IDs(a.ctx, after) {
		if err != nil {
			return Page{}, err
		}
		v, err := see(id)
		switch {
		case errors.Is(err, errNotFound):
		case err != nil:
			return Page{}, err
		case len(page.Documents) == limit:
			page.Next = page.Documents[limit-1].ID
			return page, nil
		default:
			page.Documents = append(page.Documents, Entry{id, v.ETag})
		}
	}
	return page, nil
}
