package pep_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/pip"
)

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }

var brokenWriter = writerFunc(func([]byte) (int, error) { return 0, errors.New("no space left") })

// releases runs every call that writes to a destination.
func releases(t *testing.T) map[string]func(*pep.Enforcer, io.Writer) error {
	large := "<r>" + strings.Repeat("<p>text</p>", 50_000) + "</r>"
	read := func(source string) func(*pep.Enforcer, io.Writer) error {
		return func(e *pep.Enforcer, dst io.Writer) error {
			_, err := e.Read(t.Context(), asUser, dst, strings.NewReader(source))
			return err
		}
	}
	return map[string]func(*pep.Enforcer, io.Writer) error{
		"a short read": read("<r/>"),
		"a long read":  read(large),
		"a patch": func(e *pep.Enforcer, dst io.Writer) error {
			_, err := e.Patch(t.Context(), asUser, dst, strings.NewReader(large), strings.NewReader(`<diff><remove sel="/r/p[1]"/></diff>`))
			return err
		},
		"a replaced document": func(e *pep.Enforcer, dst io.Writer) error {
			_, err := e.Update(t.Context(), asUser, dst, strings.NewReader("<r/>"), strings.NewReader(large), pep.Verbatim())
			return err
		},
	}
}

func TestNoByteLeavesBeforeItsLine(t *testing.T) {
	set := policiesOf(t, policyText("grant all /"))
	want := map[string][2]string{
		"a short read": {"allowed", "allowed failed"}, "a long read": {"allowed allowed", "allowed failed"},
		"a patch": {"allowed allowed", "allowed allowed failed"}, "a replaced document": {"allowed allowed", "allowed allowed failed"},
	}
	for name, release := range releases(t) {
		t.Run(name, func(t *testing.T) {
			var log, out strings.Builder
			e := pep.New(set, pep.WithDecisionLog(&log))
			require.NoError(t, release(e, writerFunc(func(p []byte) (int, error) {
				require.Contains(t, log.String(), `"result":"allowed"`)
				return len(p), nil
			})))
			assert.Equal(t, want[name][0], logSummary(t, log.String()))
			assert.Equal(t, name == "a long read", strings.Contains(log.String(), `"event":"release"`))

			log.Reset()
			require.Error(t, release(e, brokenWriter))
			assert.Equal(t, want[name][1], logSummary(t, log.String()))

			require.ErrorContains(t, release(pep.New(set, pep.WithDecisionLog(brokenWriter)), &out), "decision log")
			assert.Empty(t, out.String())
		})
	}
}

func TestWhatFailsIsNotLoggedAsAllowed(t *testing.T) {
	var log strings.Builder
	e := pep.New(policiesOf(t, policyText("grant all /", "deny read //pin")), pep.WithDecisionLog(&log))
	lines := func() string {
		defer log.Reset()
		return logSummary(t, log.String())
	}
	assert.Contains(t, patched(t, e, `<?xml version="1.0" encoding="ISO-8859-1"?><r/>`, `<add sel="/r"><!--世--></add>`), "ISO-8859-1")
	assert.Equal(t, "allowed failed", lines(), "the read, and then the add")

	_, _, err := e.Query(t.Context(), asUser, strings.NewReader("<r/>"), pep.Query{XPath: "//["})
	require.Error(t, err)
	assert.Equal(t, "failed", lines())

	_, _, err = e.View(t.Context(), asUser, elementOf(t, "<r><pin/></r>").FirstChild)
	require.ErrorIs(t, err, pep.ErrDenied)
	assert.Equal(t, "denied", lines())
}

func TestARefusalSaysWhetherAPolicyWasUndecided(t *testing.T) {
	for rule, want := range map[string]bool{
		"grant all /" + onlyIf("expr", "env.missing == 1"):      true,
		"grant all /" + onlyIf("expr", "false"):                 false,
		"grant all /" + onlyIf("xpath", "//pin = $env.missing"): false,
	} {
		e := under(t, rule)
		_, read := e.Read(t.Context(), asUser, io.Discard, strings.NewReader(withPin))
		_, deleted := e.Delete(t.Context(), asUser, elementOf(t, withPin).FirstChild)
		_, authorized := e.Authorize(t.Context(), asUser, pdp.FromTree(treeOf(t, withPin)))
		added, _, _ := e.Add(t.Context(), asUser, pep.Addition{Parent: elementOf(t, withPin), Content: elementOf(t, "<a/>")})
		for _, err := range []error{read, deleted, authorized, added[0]} {
			require.ErrorIs(t, err, pep.ErrDenied)
			assert.Equal(t, want, errors.Is(err, pep.ErrUndecided), rule)
		}
	}
}

func TestABadNumberLeavesAnXPathPredicateUndecided(t *testing.T) {
	e, request := under(t, "grant read /", "deny read //p"+onlyIf("xpath", "//p[@a > $subject.limit]")), asUser
	request.Roles, request.Attributes = []string{"user", "tmep", "tmep"}, pip.Attributes{"subject.limit": "1,000"}
	var out strings.Builder
	report, err := e.Read(t.Context(), request, &out, strings.NewReader(`<r><p a="2000"/></r>`))
	require.NoError(t, err)
	assert.Equal(t, "<r/>", bare(out.String()))
	require.Len(t, report.Undecided, 1)
	assert.NotContains(t, report.Undecided[0].Cause.Error(), "1,000")
	assert.Equal(t, []string{"tmep"}, report.UnknownRoles)
}
