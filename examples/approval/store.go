package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/xxacf/xxacf/pip"
)

type invoice struct {
	owner, state string
	xml          []byte
}

// store stands in for a database.
type store struct {
	// changing lets one change run at a time. It cannot be mu, since a change is
	// decided while it is held, and the decision asks the store for attributes.
	changing sync.Mutex

	mu       sync.Mutex
	invoices map[string]invoice
}

func newStore() *store {
	const text = `<invoice>
  <supplier>Example Paper</supplier>
  <iban>XX00123456789012</iban>
  <amount>%d</amount>
  <risk>low</risk>
  <note>Paper</note>
</invoice>
`
	return &store{invoices: map[string]invoice{
		"101": {"sam", "open", fmt.Appendf(nil, text, 250)},
		"102": {"sam", "open", fmt.Appendf(nil, text, 4000)},
		"103": {"max", "open", fmt.Appendf(nil, text, 90)},
	}}
}

func (s *store) ids() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Sorted(maps.Keys(s.invoices))
}

func (s *store) get(id string) (invoice, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	stored, found := s.invoices[id]
	if !found {
		return invoice{}, errNotFound
	}
	return stored, nil
}

// change is a transaction: no other change comes between reading an invoice and storing it.
func (s *store) change(id string, edit func(*invoice) error) error {
	s.changing.Lock()
	defer s.changing.Unlock()
	stored, err := s.get(id)
	if err != nil {
		return err
	}
	if err := edit(&stored); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.invoices[id] = stored
	return nil
}

// provider tells the policies who owns an invoice and what state it is in.
func (s *store) provider() pip.Provider {
	return pip.BulkFunc(func(ctx context.Context, name string, requests []*pip.Context) ([]any, error) {
		values := make([]any, len(requests))
		for i, request := range requests {
			id, err := request.Get(ctx, "resource.id")
			if err != nil {
				return nil, err
			}
			values[i] = s.attribute(id.(string), name)
		}
		return values, nil
	}, "resource.owner", "workflow.state")
}

func (s *store) attribute(id, name string) any {
	stored, err := s.get(id)
	if err != nil {
		return nil
	}
	if name == "resource.owner" {
		return stored.owner
	}
	return stored.state
}
