package predicates_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

type withMethod string

func (withMethod) String() string { panic("a foreign method ran") }

var sample = pip.Request{
	User: "ana", Roles: []string{"nurse", "staff"}, Operation: "read",
	Time: time.Date(2026, 3, 2, 10, 30, 0, 0, time.FixedZone("", 3600)),
	Attributes: pip.Attributes{
		"resource.owner": "ana", "env.level": 3, "subject.ward": "5", "subject.nine": "9", "subject.ten": "10",
		"subject.secret": "s3cret", "subject.null": nil, "subject.nan": "NaN", "subject.flag": "true",
		"subject.tags": []any{"a", nil}, "subject.none": []string{}, "subject.big": 1<<53 + 1,
		"subject.typed": withMethod("x"), "subject.func": func() bool { return true }, "subject.small": uint8(7), "subject.tenth": float32(0.1),
		"subject": map[string]any{"address": map[string]any{"city": "Niš"}, "pets": []any{map[string]any{"kind": "cat"}}},
	},
}

func evaluate(t testing.TB, name string, spec predicates.Spec, r pip.Request) (bool, error) {
	t.Helper()
	compiled, err := predicates.NewRegistry().Compile(name, spec)
	require.NoError(t, err)
	return compiled.Evaluate(t.Context(), predicates.Input{Attributes: (*pip.Point)(nil).Begin(r)})
}

func TestExprDecides(t *testing.T) {
	for _, text := range []string{
		`resource.owner == subject.id && env.level > 2`,
		`"nurse" in subject.roles and "clerk" not in subject.roles`,
		`int(subject.ward) > 3 && float(subject.ward) == 5 && subject.ward + "a" == "5a"`,
		`1 < env.level <= 3.0 && env.level in 1..5 && -env.level < 0 && env.level % 2 == 1`,
		`!has(subject.missing) && !has(subject.null) && has(subject.address) && has("subject.address.city")`,
		`has(subject.missing) ? subject.missing == 1 : true`,
		`true || subject.missing`,
		`subject?.address?.city == "Niš" && subject["address"]["city"] startsWith "N" && "city" in subject.address`,
		`let a = subject.address; a.city matches "^N.š$" && get(a, "city") contains "i"`,
		`any(subject.pets, .kind == "cat") && subject.pets[0].kind == "cat" && subject.roles[-1] == "staff"`,
		`all(subject.none, # == "x") && len(subject.roles[1:]) == 1 && map(subject.roles, #index) == [0, 1]`,
		`find(subject.roles, # == "x") == nil && subject.id != nil && (first(subject.none) ?? "d") == "d"`,
		`subject.roles == ["nurse", "staff"] && subject.address != {city: "Bor"} && "a" in subject.tags`,
		`now() == env.time && now().Hour() == 9 && env.time.Weekday() == 1 && now().Weekday().String() == "Monday"`,
		`now().In(timezone("Asia/Tokyo")).Hour() == 18 && now(timezone("Asia/Tokyo")).Hour() == 18`,
		`now() - date("2026-03-01") > duration("24h") && now() + duration("1h") > now() && now().After(date("2020-01-01"))`,
		`subject.big != 9007199254740992 && subject.small == 7 && string(subject.typed) == "x"`,
		`subject.nine > subject.ward && "a" < "b" && subject.id matches resource.owner`,
		`reduce(1..4, #acc + #, 0) == 10 && sum([1, 2]) == 3 && max(1, env.level) == 3 && sortBy([1, 2], #, "desc")[0] == 2`,
		`(subject.roles | map(upper(#)) | uniq() | join(",")) == "NURSE,STAFF" && fromJSON("{\"a\":1}").a == 1`,
		`now().Weekday() in 1..5 && now().Weekday() not in [0, 6] && now().Month() == 3 && 2 < now().Month() && int(now().Month()) == 3`,
		`env.level in 1..1000000000 && 2.5 not in 1..5 && 0 not in 1..5 && 6 not in 1..5`,
		`int(" 5 ") == 5 && int("5.0") == 5 && int(5.9) == 5 && float(" 2.5") == 2.5 && abs(-2) == 2 && abs(-2.5) == 2.5`,
		`date("2026-03-02T09:30:00") == now() && date(env.time) == now() && date("Mon, 02 Mar 2026 09:30:00 GMT") == now()`,
		`date("2.3.2026 10:30 CET", "2.1.2006 15:04 MST", "Europe/Belgrade") == now() && date("2026-03-02 10:30:00+01:00") == now()`,
		`let m = {d: 4, b: 2, c: 3, a: 1}; join(keys(m)) == "abcd" && values(m) == 1..4 && toPairs(m)[1] == ["b", 2]`,
		`fromJSON("9007199254740993") == subject.big && sum(1..3, # * 2) == 12 && sum([0.5, 1]) == 1.5 && sum(subject.none) == 0`,
		`mean(1..3) == 2 && median([1, 9], 2) == 2 && min([3, 2]) == 2 && trim("xax", "x") == "a" && trim(" a") == "a"`,
		`now().Add(duration("-1h")) < now() && 2 * duration("1h") == duration("2h") && 9223372036854775806 + 1 > 0`,
		`bitshl(1, 62) == 2 ** 62 && bitshl(-1, 63) < 0 && bitshr(5, 1) == 2 && 2 ^ -1 == 0.5 && 7 / 2 == 3.5 && floor(2.5) == 2`,
		`2 ** 63 > 9223372036854775807 && max(subject.big, 1) == subject.big`,
		`string(1234567.0) == "1234567"`,
		`subject.tenth == 0.1`,
		`now().Sub(now().AddDate(0, 0, -1)).Hours() == 24 && now().UnixNano() > 0 && sort(["b", "1", "a"])[0] == "1"`,
		`if env.level > 5 { false } else { len(groupBy(1..4, # % 2)[0]) == 2 }`,
	} {
		got, err := evaluate(t, "expr", predicates.Spec{Text: text}, sample)
		assert.NoError(t, err, text)
		assert.True(t, got, text)
		got, err = evaluate(t, "expr", predicates.Spec{Text: "!(" + text + ")"}, sample)
		assert.NoError(t, err, text)
		assert.False(t, got, text)
	}
}

func TestExprNeverFailsOpen(t *testing.T) {
	const absent = "subject.missing is absent"
	for text, cause := range map[string]string{
		`subject.missing != "x"`:                                      absent,
		`subject.missing == subject.other`:                            absent,
		`subject.missing == nil`:                                      absent,
		`subject?.missing?.x != 1`:                                    "subject.missing.x is absent",
		`(subject.missing ?? "a") == "a"`:                             absent,
		`"x" not in subject.missing`:                                  absent,
		`all(subject.missing, # > 1)`:                                 absent,
		`subject.null != "x"`:                                         "subject.null is absent",
		`subject.ward != 3`:                                           "write float(subject.ward)",
		`subject.ward > 3`:                                            "subject.ward (text) with a number",
		`subject.ward not in [3, 5]`:                                  "cannot compare",
		`subject.flag != true`:                                        "cannot compare",
		`subject.roles != "nurse"`:                                    "cannot compare",
		`"x" not in subject.secret`:                                   "needs a list",
		`all(subject.secret, # != "x")`:                               "not a list",
		`subject.nine > subject.ten`:                                  "as text and as numbers",
		`float(subject.nan) != 1`:                                     "not finite",
		`int(float(subject.nan)) != 1`:                                "not finite",
		`"b" not in subject.tags`:                                     "null",
		`all(subject.tags, # != "b")`:                                 "null",
		`!(first(subject.none) contains "x")`:                         "null",
		`!(first(subject.none) matches "x")`:                          "null",
		`string(last(subject.none)) != "x"`:                           "null",
		`get(subject.address, "zip") != 1`:                            "lacks a member",
		`subject.address[subject.secret] != 1`:                        "lacks a member",
		`subject.roles[7] != "x"`:                                     "lacks a member",
		`none(subject.pets, .age > 1)`:                                "lacks a member",
		`let a = subject.address; a?.zip != "1"`:                      "lacks a member",
		`subject.secret`:                                              "gave text",
		`!subject.secret`:                                             "wrong type",
		`int(subject.secret) > 1`:                                     "int() on subject.secret",
		`date(subject.secret) > now()`:                                "date() on subject.secret",
		`subject.typed.String() == "x"`:                               "calls a method on text",
		`subject.big * subject.big < 5`:                               "too large",
		`9223372036854775807 + env.level < 5`:                         "too large",
		`-9223372036854775807 - env.level > 5`:                        "too large",
		`abs(-9223372036854775807 - 1) < 5`:                           "too large",
		`sum([9223372036854775807, env.level]) < 5`:                   "too large",
		`duration("1h") * subject.big < duration("1h")`:               "too large",
		`bitshl(1, 64) == 0`:                                          "too large",
		`bitshl(env.level, 62) < 0`:                                   "too large",
		`subject.big / 1 == 9007199254740992`:                         "would round",
		`subject.big + 0.0 == 9007199254740992`:                       "would round",
		`float(subject.big) == 9007199254740992`:                      "would round",
		`float("9007199254740993") == 9007199254740992`:               "would round",
		`floor(subject.big) == 9007199254740992`:                      "would round",
		`mean([subject.big]) == 9007199254740992`:                     "would round",
		`max(9007199254740992.0, subject.big) == 9007199254740992`:    "would round",
		`env.level ** 35 > 0`:                                         "would round",
		`1 / (env.level / 0) == 0`:                                    "not finite",
		`(now() - date("1000-01-01")).Hours() > 3000000`:              "too large",
		`now().Sub(date("1000-01-01")).Hours() > 3000000`:             "too large",
		`date("9999-01-01").UnixNano() > 0`:                           "too large",
		`now().AddDate(subject.big, 0, 0) > now()`:                    "too large",
		`len(subject.roles[float("1e300"):]) == 0`:                    "whole numbers",
		`"1,000" > subject.ward`:                                      "one text is a number",
		`"2026-03-01T09:00:00+02:00" < "2026-03-01T08:00:00Z"`:        "as text and as numbers or times",
		`last(sort([subject.nine, subject.ten])) == "10"`:             "as text and as numbers",
		`len(uniq([subject.ward, 5])) == 2`:                           "cannot compare",
		`subject.ward not in groupBy([5], #)`:                         "cannot compare",
		`int(1e300) < 5`:                                              "too large",
		`int("5.5") == 5`:                                             "wrong type or form",
		`mean(subject.none) < 5`:                                      "empty list",
		`median(subject.none) < 5`:                                    "empty list",
		`max(subject.ward) != "9"`:                                    "max() on subject.ward",
		`len(sort(subject.secret)) == 0`:                              "not a list",
		`first(env.level) == nil`:                                     "not a list",
		`string(subject.roles) != "nurse"`:                            "given a list",
		`subject.ward not in 1..3`:                                    "cannot compare",
		`now() > date("09:" + "00", "15:04")`:                         "date()",
		`now() > date("02 Mar 26 09:00 " + "EST")`:                    "date()",
		`now(timezone("Lo" + "cal")).Hour() > 0`:                      "timezone()",
		`trim(repeat("é", 9000), repeat("ü", 9000)) == ""`:            "bytes to cut",
		`subject.func == true`:                                        "cannot be used",
		`len(1..100000000) > 0`:                                       "memory",
		`all(1..3000, all(1..3000, # > 0))`:                           "the expression needs",
		`len(uniq(1..100000)) > 0`:                                    "steps",
		`len(reduce(1..60, #acc + #acc, "ab")) > 0`:                   "the expression needs",
		`len(string(reduce(1..60, [#acc, #acc], 1))) > 0`:             "steps",
		`let a = reduce(1..60, [#acc, #acc], 1); a == a`:              "steps",
		`let s = repeat("x", 500000); len(map(1..9000, s + "y")) > 0`: "steps",
	} {
		point, err := pip.New(time.Minute)
		require.NoError(t, err)
		compiled, err := predicates.NewRegistry().Compile("expr", predicates.Spec{Text: text})
		require.NoError(t, err, text)
		got, err := compiled.Evaluate(t.Context(), predicates.Input{Attributes: point.Begin(sample)})
		assert.False(t, got, text)
		if assert.ErrorContains(t, err, cause, text) {
			assert.NotContains(t, err.Error(), "s3cret", text)
		}
	}
}

func TestExprLoadErrors(t *testing.T) {
	for text, want := range map[string]string{
		" ":                                      "empty",
		"subject.a ==\n":                         "at 1:",
		`workflow.state == admitted`:             "admitted is not an attribute",
		`"ward" in subject`:                      "subject is not an attribute",
		`len(keys(subject)) == 0`:                "subject is not an attribute",
		`subject[env.key] == 1`:                  "subject is not an attribute",
		`get(subject, "a") != 1`:                 "subject is not an attribute",
		`$env.subject.id == "a"`:                 "$env is not an attribute",
		`$env["x"] == nil`:                       "$env is not an attribute",
		`subject.func()`:                         "only the methods",
		`now() > date("09:00:00")`:               "is not a date",
		`now(timezone("Europe/Nis")).Hour() > 9`: "not an IANA time zone",
		`now() - env.login < duration("1d")`:     "unknown unit",
		`now().Weekday() == "Monday"`:            "mismatched types",
		`frob(1)`:                                "unknown function frob",
		`has(1)`:                                 "one attribute name",
		`has()`:                                  "one attribute name",
		`1 + 1`:                                  "true or false",
		`nil`:                                    "true or false",
		`1 == "1"`:                               "mismatched types",
		`false; true`:                            "only the last part",
		`subject.id matches "("`:                 "missing closing )",
	} {
		_, err := predicates.NewRegistry().Compile("expr", predicates.Spec{Text: text})
		if assert.ErrorContains(t, err, want, text) {
			assert.NotContains(t, err.Error(), "\n")
		}
	}
}

func TestExprStopsWhenCancelledOrLate(t *testing.T) {
	compiled, err := predicates.NewRegistry().Compile("expr", predicates.Spec{Text: `all(1..500000, # > 0)`})
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = compiled.Evaluate(ctx, predicates.Input{})
	assert.ErrorIs(t, err, context.Canceled)

	point, err := pip.New(time.Nanosecond)
	require.NoError(t, err)
	_, err = compiled.Evaluate(t.Context(), predicates.Input{Attributes: point.Begin(sample)})
	assert.ErrorIs(t, err, context.DeadlineExceeded)
}

func TestExprTimeless(t *testing.T) {
	r := sample
	r.Timeless = true
	for _, text := range []string{`now().Year() > 0`, `!has(workflow.state)`, `env.level > 0`, `!has(custom.x)`} {
		_, err := evaluate(t, "expr", predicates.Spec{Text: text}, r)
		assert.ErrorContains(t, err, "can change after publishing", text)
	}
	got, err := evaluate(t, "expr", predicates.Spec{Text: `resource.owner == subject.id && !has(subject.x)`}, r)
	assert.NoError(t, err)
	assert.True(t, got)
}

func detail(err error) string {
	var detailed interface{ Detail() string }
	if errors.As(err, &detailed) {
		return detailed.Detail()
	}
	return fmt.Sprintf("no detail on %T", err)
}

func FuzzExpr(f *testing.F) {
	for _, seed := range []string{`subject.secret > 1`, `any(subject.pets, .kind == env.x)`, `let a = [1]; a[0:1] == a`, `now().Add(1) > now()`} {
		f.Add(seed)
	}
	registry := predicates.NewRegistry()
	f.Fuzz(func(t *testing.T, text string) {
		compiled, err := registry.Compile("expr", predicates.Spec{Text: text})
		if err != nil {
			require.NotContains(t, err.Error(), "panic: ")
			return
		}
		got, err := compiled.Evaluate(t.Context(), predicates.Input{Attributes: (*pip.Point)(nil).Begin(sample)})
		if err != nil && !strings.Contains(text, "cret") {
			require.False(t, got)
			require.NotContains(t, err.Error(), "s3cret")
		}
	})
}

func BenchmarkExpr(b *testing.B) {
	compiled, err := predicates.NewRegistry().Compile("expr", predicates.Spec{Text: `resource.owner == subject.id && env.level > 2`})
	require.NoError(b, err)
	ctx := b.Context()
	b.ReportAllocs()
	for b.Loop() {
		if ok, err := compiled.Evaluate(ctx, predicates.Input{Attributes: (*pip.Point)(nil).Begin(sample)}); !ok {
			b.Fatal(err)
		}
	}
}
