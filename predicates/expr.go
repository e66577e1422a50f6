package predicates

import (
	"context"

	"github.com/xxacf/xxacf/internal/condition/safeexpr"
)

var exprPredicate = Definition{
	Name:      "expr",
	TakesText: true,
	Stable:    true,
	Compile: func(spec Spec) (Func, error) {
		program, err := safeexpr.Compile(spec.Text, true)
		if err != nil {
			return nil, err
		}
		return func(ctx context.Context, in Input) (bool, error) { return program.Test(ctx, in.Attributes) }, nil
	},
}
