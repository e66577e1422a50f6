package pdp_test

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pip"
)

func onlyIf(expression string) string {
	return `<condition operation="and"><predicate name="expr">` + expression + `</predicate></condition>`
}

func TestFilterCountsAPart(t *testing.T) {
	for _, c := range []struct {
		rules, operation string
		// want has the answers without content and with it. ? is left out as undecided.
		want string
	}{
		{"grant /", "read", "yes yes"},
		{"grant //a", "read", "yes yes"},
		{"grant /r/a/@b", "replace", "yes yes"},
		{"grant //a", "approve", "no no"},
		{"grant /", "approve", "yes yes"},
		{"grant //missing", "read", "yes no"},
		{"grant /q/a", "read", "no no"},
		{"deny /,grant //a/text()", "read", "yes yes"},
		{"grant //a,deny //a", "read", "no no"},
		{"grant //a,deny //z[@b]", "read", "yes yes"},
		{"grant //a,deny //a[@b]", "read", "? no"},
		{"grant /r[a/@b = $subject.id]", "read", "? yes"},
		{"grant //a,deny //*[1]/following::*", "read", "? yes"},
	} {
		body := `<role name="u"/>`
		for i, rule := range strings.Split(c.rules, ",") {
			kind, path, _ := strings.Cut(rule, " ")
			body += ruleOf(fmt.Sprint(i), `role="u"`, kind, c.operation, `schema="s" xpath="`+path+`"`)
		}
		var got []string
		for _, content := range []*pdp.Content{nil, pdp.FromReader(strings.NewReader(`<r><a b="ana">1</a></r>`))} {
			request := pdp.Request{User: "ana", Roles: []string{"u"}, Operation: c.operation, Schema: "s"}
			allowed, undecided, err := mustParse(t, body).Filter(t.Context(), request, []pdp.Resource{{Document: "1", Content: content}})
			require.NoError(t, err)
			got = append(got, map[[2]bool]string{{true, false}: "yes", {false, false}: "no", {false, true}: "?"}[[2]bool{allowed != nil, undecided != nil}])
		}
		assert.Equal(t, c.want, strings.Join(got, " "), c.rules)
	}
}

func resources(count int) (all []pdp.Resource) {
	for i := range count {
		all = append(all, pdp.Resource{Document: fmt.Sprint(i), Attributes: pip.Attributes{"resource.even": i%2 == 0}})
	}
	return all
}

func TestFilterAsksProvidersInBulk(t *testing.T) {
	var bulkCalls, subjectCalls, eachCalls atomic.Int32
	amounts := pip.BulkFunc(func(ctx context.Context, _ string, requests []*pip.Context) (values []any, _ error) {
		bulkCalls.Add(1)
		for _, r := range requests {
			id, _ := r.Get(ctx, "resource.id")
			values = append(values, len(id.(string)))
		}
		return values, nil
	}, "resource.digits")
	limit := pip.Func(func(ctx context.Context, _ string, r *pip.Context) (any, error) {
		subjectCalls.Add(1)
		_, err := r.Get(ctx, "subject.id")
		return 2, err
	}, "subject.limit")
	each := pip.Func(func(ctx context.Context, _ string, r *pip.Context) (any, error) {
		eachCalls.Add(1)
		return r.Get(ctx, "resource.id")
	}, "resource.name")
	set := mustParse(t, `<role name="u"/>`+ruleOf("p", `role="u"`, "grant", "approve", `schema="s"`,
		onlyIf(`resource.digits &lt;= subject.limit and resource.even and resource.name != "4"`)), pdp.WithProviders(amounts, limit, each))

	request := pdp.Request{User: "ana", Roles: []string{"u"}, Operation: "approve", Schema: "s"}
	allowed, undecided, err := set.Filter(t.Context(), request, resources(10_000))
	require.NoError(t, err)
	assert.Empty(t, undecided)
	assert.Len(t, allowed, 49)
	assert.Equal(t, "6", allowed[2].Document)
	assert.Equal(t, []int32{10, 1, 50}, []int32{bulkCalls.Load(), subjectCalls.Load(), eachCalls.Load()})

	request.Document, request.Attributes = "98", pip.Attributes{"resource.even": true}
	alone, err := set.Decide(t.Context(), request)
	require.NoError(t, err)
	assert.True(t, alone.Allowed)
}

func TestFilterFailsClosed(t *testing.T) {
	var calls atomic.Int32
	for cause, provider := range map[string]pip.Provider{
		"failed": pip.BulkFunc(func(context.Context, string, []*pip.Context) ([]any, error) { return []any{true}, nil }, "resource.open"),
		"timed out": pip.Func(func(ctx context.Context, _ string, r *pip.Context) (any, error) {
			calls.Add(1)
			_, _ = r.Get(ctx, "resource.id")
			<-ctx.Done()
			return true, nil
		}, "resource.open"),
	} {
		set := mustParse(t, `<role name="u"/>`+ruleOf("p", `role="u"`, "grant", "read", `schema="s"`, onlyIf("resource.open")),
			pdp.WithProviders(provider), pdp.WithTimeout(200*time.Millisecond))
		allowed, undecided, err := set.Filter(t.Context(), pdp.Request{Roles: []string{"u"}, Schema: "s"}, resources(100))
		require.NoError(t, err)
		assert.Empty(t, allowed)
		require.Len(t, undecided, 1)
		assert.ErrorContains(t, undecided[0].Cause, cause)
	}
	assert.EqualValues(t, 1, calls.Load(), "a provider that hangs is waited for once")
}

func TestWho(t *testing.T) {
	set := mustParse(t, duties+`<separation id="four-eyes" kind="dynamic" roles="submitter approver"/>
		<user id="ana" roles="submitter manager"/><user id="bo" roles="submitter"/><user id="cy" roles="payer"/><user id="di"/>`+
		ruleOf("a", `role="approver"`, "grant", "read", `schema="s"`)+
		ruleOf("b", `role="payer"`, "grant", "read", `schema="s" xpath="/r[@payer = $subject.id]"`)+
		ruleOf("c", `user="di"`, "grant", "read", `schema="s"`)+
		ruleOf("d", `user="ed"`, "grant", "read", `document="1"`))
	roles, users, err := set.Who(t.Context(), pdp.Request{Document: "1"}, pdp.FromReader(strings.NewReader(`<r payer="cy"/>`)))
	require.NoError(t, err)
	assert.Equal(t, pdp.Indeterminate, roles["payer"].Effect)
	for want, decisions := range map[string]map[string]pdp.Decision{"approver manager": roles, "ana cy di ed": users} {
		maps.DeleteFunc(decisions, func(_ string, d pdp.Decision) bool { return !d.Allowed })
		assert.Equal(t, strings.Fields(want), slices.Sorted(maps.Keys(decisions)))
	}
	_, _, err = set.Who(t.Context(), pdp.Request{}, pdp.FromReader(strings.NewReader(`<r`)))
	assert.Error(t, err)
}

func TestWhoTriesARoleThatHoldsSeveralSeparatedOnes(t *testing.T) {
	set := mustParse(t, duties+`<role name="a"/><role name="b"/><role name="c"/><role name="both" extends="a b"/>
		<separation id="two" kind="dynamic" roles="a b c" max="2"/><user id="ana" roles="both c"/>`+
		ruleOf("g", `role="both"`, "grant", "read", `schema="s"`))
	_, users, err := set.Who(t.Context(), pdp.Request{Schema: "s"}, nil)
	require.NoError(t, err)
	assert.True(t, users["ana"].Allowed)
}
