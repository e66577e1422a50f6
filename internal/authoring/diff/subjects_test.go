package diff

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

func separation(kind, roles string, limit int) string {
	return fmt.Sprintf(`<separation id="%s" kind="%s" roles="%s" max="%d"/>`, roles[:1], kind, roles, limit)
}

// share makes a policy of role a one for a subject with these attributes.
func share(policy, attributes string) string {
	return strings.Replace(policy, `role="a"`, attributes, 1)
}

func TestSubjectsLooseningFailsAndTighteningPasses(t *testing.T) {
	const c, both = `<role name="c"/>`, `<user id="u" roles="a b"/>`
	static, dynamic := separation("static", "a b", 1), separation("dynamic", "a b", 1)
	hidden := rule("b", "deny", "//p", "")
	for name, c := range map[string]struct{ tight, loose, want string }{
		"removed":           {set(grant(""), static), set(grant("")), `(?s)roles a \+ b\n    \+ visible.*"a" is gone`},
		"removed, dynamic":  {set(grant(""), both, dynamic), set(grant(""), both), `user u.*\n    \+ visible`},
		"max":               {set(c, separation("static", "a b c", 1)), set(c, separation("static", "a b c", 2)), `is loosened`},
		"roles":             {set(c, separation("static", "a b c", 2)), set(c, separation("static", "b c", 1)+separation("static", "a c", 1)), `is loosened`},
		"kind":              {set(static), set(dynamic), `is loosened`},
		"hierarchy":         {set(`<role name="c" extends="a"/>`, static), set(c, static), `no longer binds the role "c"`},
		"user's role":       {set(`<user id="u" roles="a"/>`, static), set(static), `no longer binds the user "u"`},
		"second role":       {set(`<user id="u" roles="b"/>`, grant(""), dynamic), set(both, grant(""), dynamic), `user u acting as a\n    \+ visible`},
		"share":             {set(), set(share(grant(""), `user="zoe"`)), `^doc.xml\n  user zoe\n    \+ visible  /r\[1\]  \(all 4 nodes, by a-grant\)\nnew exp`},
		"share of one":      {set(), set(share(instance("d", "grant"), `user="zoe"`)), `"d"\n  user zoe\n    \+ visible`},
		"share with a role": {set(), set(share(grant(""), `user="zoe" role="b"`)), `^doc.xml\n  user zoe with role b\n    \+ visible`},
		"deny on a share":   {set(share(grant(""), `user="zoe"`), hidden), set(share(grant(""), `user="zoe"`)), `user zoe with role b\n    \+ visible  /r\[1\]/p`},
	} {
		t.Run(name, func(t *testing.T) {
			tight, loose := load(t, c.tight), load(t, c.loose)
			text, exposes := report(t, tight, loose)
			assert.True(t, exposes)
			assert.Regexp(t, c.want, text)
			text, _ = report(t, tight, tight)
			assert.Equal(t, "no change\n", text)
			if name == "roles" {
				return // each set forbids something that the other allows
			}
			text, exposes = report(t, loose, tight)
			assert.False(t, exposes, text)
			assert.NotContains(t, text, "no change")
		})
	}
}

func TestANewDynamicSeparationShedsADeny(t *testing.T) {
	rules := `<role name="c"/>` + rule("c", "grant", "/", "") + rule("b", "deny", "//p", "")
	text, exposes := report(t, load(t, set(rules)), load(t, set(rules, separation("dynamic", "a b", 1))))
	assert.True(t, exposes)
	assert.Regexp(t, `roles b \+ c \+ a acting as a\n    \+ visible  /r\[1\]/p`, text)
}

func TestABranchThatNoSampleReaches(t *testing.T) {
	for _, paths := range [][2]string{{"//n | //absent", "//n"}, {"(//n | //absent)[. != '']/text()", "(//n)[. != '']/text()"}} {
		text, exposes := reportOnRecord(t, rule("a", "deny", paths[0], ""), rule("a", "deny", paths[1], ""))
		assert.False(t, exposes)
		assert.Contains(t, text, `in the deny "a-deny", branch 2 of the path is gone`)
		assert.NotContains(t, text, "no change")
		wide, narrow := rule("a", "mask", paths[0], `<mask name="constant"/>`), rule("a", "mask", paths[1], `<mask name="constant"/>`)
		text, exposes = reportOnRecord(t, wide, narrow)
		assert.True(t, exposes)
		assert.Contains(t, text, `in the mask "a-mask", branch 2 of the path is gone`)
		_, exposes = reportOnRecord(t, narrow, wide)
		assert.False(t, exposes)
	}
	text, _ := reportOnRecord(t, rule("a", "deny", "//n | //absent", ""), renamed(rule("a", "deny", "//absent", ""))+rule("a", "deny", "//n", ""))
	assert.NotContains(t, text, "branch", "it moved to another policy")
}

var fiveRoles = []string{"a", "b", "c", "d", "e"}

func someRoles(r *rand.Rand, count int) (names []string) {
	for _, i := range r.Perm(len(fiveRoles))[:count] {
		names = append(names, fiveRoles[i])
	}
	return names
}

// choosePart makes the declaration at one place in a set with separations and shares.
func choosePart(r *rand.Rand, i int) string {
	switch {
	case i < len(fiveRoles):
		return fmt.Sprintf(`<role name="%s" extends="%s"/>`, fiveRoles[i], pick(r, append([]string{"", "", "", "", ""}, fiveRoles[:i]...)...))
	case i == 5:
		return fmt.Sprintf(`<schema id="s" root="r" default="%s" conflict="%s"/>`, pick(r, "deny", "deny", "grant"), pick(r, "deny", "grant"))
	case i == 6:
		return fmt.Sprintf(`<user id="u" roles="%s"/>`, strings.Join(someRoles(r, r.IntN(4)), " "))
	case i < 9:
		count := 2 + r.IntN(2)
		return pick(r, "", fmt.Sprintf(`<separation id="s%d" kind="%s" roles="%s" max="%d"/>`,
			i, pick(r, "static", "dynamic", "dynamic"), strings.Join(someRoles(r, count), " "), 1+r.IntN(count-1)))
	}
	role, user := `role="`+pick(r, fiveRoles...)+`"`, ` user="`+pick(r, "u", "v")+`"`
	return fmt.Sprintf(`<policy id="p%d"><subject %s/><object %s xpath="%s"/><operation name="read"/><permission type="%s"/>%s</policy>`,
		i, pick(r, role, role, role, user, role+user), pick(r, `schema="s"`, `schema="s"`, `document="d"`), pick(r, "/r", "//s", "//p", "//q"),
		pick(r, "grant", "deny"), pick(r, "", "", "", inState("x")))
}

// loadParts returns nil for a set in which a role or a user breaks a separation.
func loadParts(parts []string) *engine.Set {
	loaded, _ := pdp.Parse("p.xml", []byte(`<policies xmlns="urn:xxacf:policy:1">`+strings.Join(parts, "\n")+"</policies>"))
	return (*engine.Set)(loaded)
}

// reachable joins the real views of all the activations of a request.
func reachable(t *testing.T, set *engine.Set, doc *dom.Document, request engine.Request) (all map[int]bool, refused bool) {
	all, refused = map[int]bool{}, true
	for chosen := range 1 << len(fiveRoles) {
		request.Activate = nil
		for i, role := range fiveRoles {
			if chosen&(1<<i) != 0 {
				request.Activate = append(request.Activate, role)
			}
		}
		view, _ := realView(t, set, doc, request, true)
		refused = refused && view == nil
		for id := range view {
			all[id] = true
		}
	}
	return all, refused
}

func TestNoExposureIsMissedUnderSeparationsAndShares(t *testing.T) {
	doc, err := xmlio.Parse(strings.NewReader(`<r><s><p>1</p><q>2</q></s><q>3</q></r>`), xmlio.Options{})
	require.NoError(t, err)
	exposures, quiet := 0, 0
	for seed := range uint64(2 * seeds) {
		r := rand.New(rand.NewPCG(seed, 9))
		old := make([]string, 15)
		for i := range old {
			old[i] = choosePart(r, i)
		}
		changed := slices.Clone(old)
		for range 1 + r.IntN(2) {
			i := pick(r, r.IntN(len(old)), r.IntN(len(old)), 7)
			changed[i] = choosePart(r, i)
		}
		before, after := loadParts(old), loadParts(changed)
		if before == nil || after == nil {
			continue
		}
		c := compared(t, before, after, doc)
		if !c.Exposes() {
			quiet++
		}
		for range 12 {
			request := randomRequest(r)
			request.Roles = someRoles(r, r.IntN(5))
			was, refused := reachable(t, before, doc, request)
			is, _ := reachable(t, after, doc, request)
			gained := func(n *dom.Node) bool { return is[int(n.ID)] && !was[int(n.ID)] }
			for n := range doc.Root.Subtree() {
				// The bare tag around a gain may take more roles than diff tries together.
				if !gained(n) || slices.ContainsFunc(n.Children(), gained) {
					continue
				}
				exposures++
				if !reports(c, request, dom.PathOf(n), false) && (!refused || len(c.loosened) == 0) {
					var text strings.Builder
					require.NoError(t, c.Text(&text))
					t.Fatalf("seed %d: missed %s for %+v\n%s\n\n%s\n%s", seed, dom.PathOf(n), request, strings.Join(old, "\n"), strings.Join(changed, "\n"), &text)
				}
			}
		}
	}
	require.Greater(t, exposures, 100, "the changes must expose something")
	require.Greater(t, quiet, seeds/2, "the gate must let harmless changes through")
}
