package fake_test

import (
	"context"
	"errors"
	"math/big"
	"net/mail"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/enforce/fake"
	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

func always(text string) fake.Generator {
	return func(context.Context, fake.Request) (string, error) { return text, nil }
}

func byPath(t *testing.T, path string, g fake.Generator) fake.Rule {
	expr, err := xpath.Compile(path, nil)
	require.NoError(t, err)
	return fake.Rule{Path: expr, Generator: g}
}

const twoPeople = `<r><p><n>A</n><pin>1111</pin></p><p><n>B</n><pin>2222</pin></p></r>`

func TestAPathBeatsATypeAndATypeItsBase(t *testing.T) {
	schema := xsdtest.Load(t, xsdtest.Schema(t, people))
	got := root(t, schema, twoPeople, nothing, fake.Options{Rules: []fake.Rule{
		{Type: "xs:string", Generator: always("base")}, {Type: "Name", Generator: always("<type>")}, byPath(t, "//p[2]/n", always("path")),
	}})
	// "base" is no Pin, so the built-in generator steps in.
	assert.Regexp(t, `^<r><p><n>&lt;type&gt;</n><pin>\d{4}</pin></p><p><n>path</n><pin>\d{4}</pin></p></r>$`, got)
}

func TestAGeneratorPathCannotTestAHiddenValue(t *testing.T) {
	schema := xsdtest.Load(t, xsdtest.Schema(t, people))
	opts := fake.Options{Rules: []fake.Rule{byPath(t, "//p[pin=1111]/n", always("hit"))}}
	assert.NotContains(t, root(t, schema, twoPeople, nothing, opts), "hit")
	assert.Contains(t, root(t, schema, twoPeople, except("n"), opts), "hit")
}

func TestCustomValuesAreCheckedAndAskedForAgain(t *testing.T) {
	schema := xsdtest.Load(t, xsdtest.Schema(t, people))
	var last fake.Request
	secondTry := func(_ context.Context, req fake.Request) (string, error) {
		last = req
		return []string{"x", "0000"}[req.Attempt], nil
	}
	assert.Contains(t, root(t, schema, twoPeople, nothing, fake.Options{Rules: []fake.Rule{{Type: "Pin", Generator: secondTry}}}), "<pin>0000</pin>")
	assert.Equal(t, fake.Request{Type: "Pin", BaseType: "string", Path: "/r[1]/p[2]/pin[1]/text()[1]", Seed: last.Seed, Attempt: 1}, last)

	broken := func(context.Context, fake.Request) (string, error) { return "", errors.New("out of order") }
	for want, rule := range map[string]fake.Rule{
		"the type Pin gave no valid value":    {Type: "Pin", Generator: always("x")},
		"a character that XML does not allow": {Type: "Name", Generator: always("\x00")},
		"the type Pin failed: out of order":   {Type: "Pin", Generator: broken},
	} {
		_, err := fake.View(t.Context(), schema, xsdtest.Parse(t, twoPeople), nothing, fake.Options{Rules: []fake.Rule{rule}})
		assert.ErrorContains(t, err, want)
	}
}

func TestCustomValuesKeepKeysAndReferences(t *testing.T) {
	path := linked(t, "string", "string", keyAndRef)
	doc := xsdtest.Parse(t, "<r>"+strings.Repeat(`<k a=""/>`, 200)+strings.Repeat(`<ref x=""/>`, 200)+"</r>")
	got := view(t, xsdtest.Load(t, path), doc, nothing, fake.Options{Rules: []fake.Rule{byPath(t, "//@a", fake.Shipped("given-name"))}})
	requireValid(t, path, got)
	assert.Regexp(t, `(<ref x="[A-Z][a-z]+"/>){200}`, got)
}

func TestShippedGenerators(t *testing.T) {
	assert.Nil(t, fake.Shipped("unknown"))
	for seed := range uint64(200) {
		values := map[string]string{}
		for _, name := range fake.ShippedNames() {
			var err error
			values[name], err = fake.Shipped(name)(t.Context(), fake.Request{Seed: seed})
			require.NoError(t, err)
			require.NotEmpty(t, values[name])
		}
		require.Regexp(t, `^DE\d{20}$`, values["iban"])
		number, _ := new(big.Int).SetString(values["iban"][4:]+"1314"+values["iban"][2:4], 10)
		require.EqualValues(t, 1, number.Mod(number, big.NewInt(97)).Int64())

		sum := 0
		for i, digit := range values["card"] {
			sum += [2][10]int{{0, 2, 4, 6, 8, 1, 3, 5, 7, 9}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}}[i%2][digit-'0']
		}
		require.Zero(t, sum%10)

		_, err := mail.ParseAddress(values["email"])
		require.NoError(t, err)
		require.Regexp(t, `^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]$`, values["bic"])
		require.Regexp(t, `^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`, values["uuid"])
	}
}
