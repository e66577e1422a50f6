package lint

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// A warning must quote the branch that it is about.
func FuzzBranches(f *testing.F) {
	for _, path := range []string{"//a", "//a | /b/@c|d", `//a[b | c] | (d | e)[1]`, `//a[. = '|]'] | //b[. = "'|"]`, "(a | b)", "(a | b) | c"} {
		f.Add(path)
	}
	f.Fuzz(func(t *testing.T, path string) {
		expr, err := xpath.Compile(path, nil)
		if err != nil {
			return
		}
		branches, parts := branchesOf(&policy.Policy{Object: &match.Pattern{Expr: expr}}), splitUnion(path)
		if len(branches) == 1 {
			parts = []string{path}
		}
		for i, b := range branches {
			alone, err := xpath.Compile(parts[i], nil)
			require.NoError(t, err)
			require.Equal(t, xpath.Key(b.term), xpath.Key(alone.Root))
		}
	})
}
