package pep_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// underSubject is underModel for a model that may have separations and policies for one user.
func underSubject(t testing.TB, m *modeltest.Model) (*pep.Enforcer, pdp.Request) {
	t.Helper()
	e, request := underModel(t, m)
	request.User, request.Activate = m.User, m.Activate
	return e, request
}

func TestEveryCallRefusesJustTheRequestsThatBreakASeparation(t *testing.T) {
	const source = "<r><a/></r>"
	outcomes := map[bool]int{}
	for seed, r := range modeltest.Seeds(300) {
		r.Subjects = true
		model := r.Model("read", "delete")
		e, request := underSubject(t, model)
		ctx, errs := t.Context(), map[string]error{}
		_, errs["Read"] = e.Read(ctx, request, io.Discard, strings.NewReader(source))
		_, _, errs["View"] = e.View(ctx, request, treeOf(t, source))
		_, _, errs["Open"] = e.Open(ctx, request, treeOf(t, source))
		_, _, errs["Query"] = e.Query(ctx, request, strings.NewReader(source), pep.Query{XPath: "/"})
		_, errs["Patch"] = e.Patch(ctx, request, io.Discard, strings.NewReader(source), strings.NewReader(`<diff><remove sel="r/a"/></diff>`))
		_, errs["Update"] = e.Update(ctx, request, io.Discard, strings.NewReader(source), strings.NewReader("<r/>"))
		_, errs["Delete"] = e.Delete(ctx, request, elementOf(t, source).FirstChild)
		isBroken := model.Broken() != nil
		outcomes[isBroken]++
		for call, err := range errs {
			isRefused := errors.Is(err, pdp.ErrSeparation) && errors.Is(err, pep.ErrDenied)
			require.Equal(t, isBroken, isRefused, "seed %d, %s: %v\n%+v\n%s", seed, call, err, request, model.XML())
		}
	}
	assert.Greater(t, outcomes[true], 20)
	assert.Greater(t, outcomes[false], 150)
}
