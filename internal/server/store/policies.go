package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
)

// policiesPerQuery is small, since one document's policies may take a megabyte.
const policiesPerQuery = 50

// InstancePolicies is the policy file of one document.
type InstancePolicies struct {
	Document string
	Text     []byte

	// Damage is set in place of Text if the file cannot be read.
	Damage error
}

func (f *folder) VisitPolicies(ctx context.Context, visit func(InstancePolicies)) error {
	ids, _, err := f.scan()
	if err != nil {
		return err
	}
	for _, id := range ids {
		if ctx.Err() != nil {
			return unavailable(ctx.Err())
		}
		n, err := f.readNotes(fileName(id))
		if errors.Is(err, ErrUnavailable) {
			return err
		}
		if err != nil || n.Policies != nil {
			visit(InstancePolicies{Document: id, Text: n.Policies, Damage: err})
		}
	}
	return nil
}

func (p *postgres) VisitPolicies(ctx context.Context, visit func(InstancePolicies)) error {
	const query = `SELECT id AS document, policies AS text FROM xxacf_documents WHERE id > $1 AND policies IS NOT NULL ORDER BY id LIMIT $2`
	last := ""
	for {
		var page []InstancePolicies
		err := p.retry(ctx, func() (err error) {
			rows, _ := p.pool.Query(ctx, query, last, policiesPerQuery) // rows has the error
			page, err = pgx.CollectRows(rows, pgx.RowToStructByNameLax[InstancePolicies])
			return err
		})
		if err != nil || len(page) == 0 {
			return err
		}
		for _, policies := range page {
			visit(policies)
			last = policies.Document
		}
	}
}
