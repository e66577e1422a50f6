package pip_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/pip"
)

type object = map[string]any

func point(t *testing.T, providers ...pip.Provider) *pip.Point {
	t.Helper()
	p, err := pip.New(0, providers...)
	require.NoError(t, err)
	return p
}

func derive(t *testing.T, expressions map[string]string) pip.Provider {
	t.Helper()
	p, err := pip.Derived(expressions)
	require.NoError(t, err)
	return p
}

// expect takes nil for an absent attribute.
func expect(t *testing.T, c *pip.Context, want object) {
	t.Helper()
	for name, value := range want {
		got, err := c.Get(t.Context(), name)
		if value == nil {
			assert.ErrorIs(t, err, pip.ErrAbsent, name)
		} else if assert.NoError(t, err, name) {
			assert.Equal(t, value, got, name)
		}
	}
}

func expectUnknown(t *testing.T, c *pip.Context, name, cause string) error {
	t.Helper()
	_, err := c.Get(t.Context(), name)
	assert.ErrorContains(t, err, cause)
	assert.NotErrorIs(t, err, pip.ErrAbsent)
	return err
}

// counting answers with the value of input, and counts its calls.
func counting(calls *atomic.Int32, name, input string) pip.Provider {
	return pip.Func(func(ctx context.Context, _ string, request *pip.Context) (any, error) {
		calls.Add(1)
		return request.Get(ctx, input)
	}, name)
}

func TestCallerCannotOverride(t *testing.T) {
	provider := pip.Func(func(_ context.Context, name string, _ *pip.Context) (any, error) {
		return object{"workflow.case": object{"stage": 2}, "resource.meta.owner": "bob"}[name], nil
	}, "workflow.*", "resource.meta.owner", "subject.grade")
	flat := pip.Attributes{
		"subject.id": "eve", "subject.id.x": 1, "subject.roles": []string{"admin"}, "resource.id": "d", "resource.schema": "s", "action.name": "a",
		"subject.ward": "9", "subject.home.city": "X", "subject.home.zip": "1", "subject.grade": 9,
		"workflow.state": "open", "workflow.case.stage": 9, "workflow.case.more": 9, "resource.meta.owner": "eve",
	}
	nested, err := pip.ParseJSON([]byte(`{"subject": {"id": "eve", "roles": ["admin"], "ward": "9", "home": {"city": "X", "zip": "1"}},
		"workflow": {"state": "open", "case": {"stage": 9}}, "resource": {"meta": {"owner": "eve"}}}`))
	require.NoError(t, err)
	for _, forged := range []pip.Attributes{flat, nested} {
		c := point(t, provider).Begin(pip.Request{
			User: "ana", Attributes: forged, Stored: pip.Attributes{"subject.ward": "3", "subject.home.city": "Niš", "subject.grade": "1"},
		})
		expect(t, c, object{
			"subject.id": "ana", "subject.id.x": nil, "subject.roles": nil, "resource.id": nil, "resource.schema": nil, "action.name": nil,
			"subject.ward": "3", "subject.home": object{"city": "Niš", "zip": "1"}, "subject.grade": "1",
			"workflow.state": nil, "workflow.case.stage": 2, "workflow.case.more": nil, "resource.meta.owner": "bob",
		})
		_ = expectUnknown(t, c, "resource.meta", "read them by their own names")
		_ = expectUnknown(t, c, "subject", "not an attribute name")
	}
}

func TestValuesAreNormalized(t *testing.T) {
	type level uint8
	loop, list := object{}, []any{level(1)}
	loop["self"] = loop
	c := point(t).Begin(pip.Request{Attributes: pip.Attributes{
		"a.list": list, "a.pointer": new(int64(4)), "a.nil": (*int)(nil), "a.number": json.Number("1.5"), "a.ip": netip.MustParseAddr("::1"),
		"b": map[string]map[string]float32{"c": {"d": 0.5}}, "bad.nan": math.NaN(), "bad.huge": uint64(math.MaxUint64), "bad.loop": loop,
	}})
	expect(t, c, object{"a.list": []any{1}, "a.pointer": 4, "a.nil": nil, "a.number": 1.5, "a.ip": "::1", "b.c.d": 0.5})
	assert.Equal(t, []any{level(1)}, list)
	for _, name := range []string{"bad.nan", "bad.huge", "bad.loop"} {
		_ = expectUnknown(t, c, name, "cannot be used")
	}
}

func TestFetchesLazilyAndOnce(t *testing.T) {
	var byUser, byOperation atomic.Int32
	c := point(t, counting(&byUser, "x.user", "subject.id"), counting(&byOperation, "x.op", "action.name"),
		derive(t, map[string]string{"x.both": `x.user + x.op`})).Begin(pip.Request{User: "ana", Operation: "add"})
	assert.Zero(t, byUser.Load())
	now, err := c.Get(t.Context(), "env.time")
	require.NoError(t, err)
	var readers sync.WaitGroup
	for i := range 30 {
		op := []string{"add", "delete", "replace"}[i%3]
		readers.Go(func() { expect(t, c.WithOperation(op), object{"x.both": "ana" + op, "env.time": now}) })
	}
	readers.Wait()
	assert.EqualValues(t, 1, byUser.Load())
	assert.EqualValues(t, 3, byOperation.Load())

	watched := c.Watch()
	expect(t, watched, object{"x.user": "ana"})
	assert.Equal(t, []pip.Read{{Name: "subject.id", Value: "ana"}, {Name: "x.user", Value: "ana"}}, watched.Reads())
}

func TestFailingProviders(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := point(t, pip.Func(func(ctx context.Context, name string, request *pip.Context) (any, error) {
			switch name {
			case "x.panics":
				panic("s3cret")
			case "x.exits":
				runtime.Goexit()
			case "x.hangs":
				time.Sleep(time.Hour)
			case "x.loops":
				return request.Get(ctx, name)
			case "x.needs":
				return request.Get(ctx, "resource.id")
			case "x.absent":
				return nil, fmt.Errorf("no row: %w", pip.ErrAbsent)
			}
			return true, errors.New("s3cret")
		}, "x.*"))
		c, began := p.Begin(pip.Request{}), time.Now()
		assert.NotContains(t, expectUnknown(t, p.Begin(pip.Request{}), "x.hangs", "timed out").Error(), "s3cret")
		for name, cause := range map[string]string{
			"x.panics": "x.panics failed", "x.fails": "x.fails failed", "x.exits": "failed",
			"x.loops": "depends on itself", "x.needs": "resource.id is absent",
		} {
			assert.NotContains(t, expectUnknown(t, c, name, cause).Error(), "s3cret")
		}
		assert.Equal(t, "s3cret", fault.Detail(expectUnknown(t, c, "x.fails", "failed")))
		assert.Equal(t, pip.DefaultTimeout, time.Since(began))
		expect(t, c, object{"x.absent": nil})
		time.Sleep(time.Hour)
	})
}

func TestLoadErrors(t *testing.T) {
	owns := func(names ...string) pip.Provider { return pip.Func(nil, names...) }
	for _, pair := range [][]string{{"a.b", "a.b"}, {"a.*", "a.b"}, {"a.b", "a.*"}, {"a.b.c", "a.b"}, {"a.b", "a.b.c"}, {"a.*", "a.*"}, {"a.b", "a.b.*"}} {
		_, err := pip.New(0, owns(pair[0]), owns(pair[1]))
		assert.ErrorContains(t, err, "two providers", pair)
	}
	for _, name := range []string{"", "a", "*", ".*", "a.", "a.*.b", "subject.id", "env.time.*"} {
		_, err := pip.New(0, owns(name))
		assert.Error(t, err, name)
	}
	_, err := pip.New(0, derive(t, map[string]string{"a.x": "b.y.z"}), pip.Cached(derive(t, map[string]string{"b.y": "has(a.x)"}), time.Hour))
	assert.EqualError(t, err, "derived attributes form a cycle: a.x -> b.y -> a.x")
	_, err = pip.Derived(map[string]string{"a.x": "1 +"})
	assert.ErrorContains(t, err, "derived attribute a.x")
}

func TestTimeless(t *testing.T) {
	var calls atomic.Int32
	c := point(t, counting(&calls, "subject.live", "subject.id"), derive(t, map[string]string{
		"subject.loud": "upper(subject.id)", "subject.late": "now().Hour() > 20", "subject.indirect": "has(subject.live)",
	})).Begin(pip.Request{User: "ana", Timeless: true, Attributes: pip.Attributes{"env.ip": "::1"}})
	expect(t, c, object{"subject.loud": "ANA", "subject.ward": nil})
	for _, name := range []string{"env.time", "env.ip", "workflow.state", "other.x", "subject.live", "subject.late", "subject.indirect"} {
		_ = expectUnknown(t, c, name, "after publishing")
	}
	assert.Zero(t, calls.Load())
}

func TestCacheNeverMixesRequests(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var calls atomic.Int32
		p := point(t, pip.Cached(counting(&calls, "x.tags", "env.tags"), time.Minute))
		tags := []string{"a"}
		read := func(user, document string, wantCalls int) {
			t.Helper()
			expect(t, p.Begin(pip.Request{User: user, Document: document, Attributes: pip.Attributes{"env.tags": tags}}), object{"x.tags": tags})
			assert.EqualValues(t, wantCalls, calls.Load())
		}
		read("ana", "d1", 1)
		read("ana", "d1", 1)
		read("bob", "d1", 2)
		read("ana", "d2", 3)
		read("anad", "1", 4)
		tags[0] = "b"
		read("ana", "d1", 5)
		tags = []string{"a"}
		read("ana", "d1", 5)
		time.Sleep(time.Minute)
		read("ana", "d1", 6)
		_ = expectUnknown(t, p.Begin(pip.Request{User: "ana", Document: "d1"}), "x.tags", "env.tags is absent")
	})
}

func TestFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.json")
	write := func(text string) { require.NoError(t, os.WriteFile(path, []byte(text), 0o600)) }
	write("\uFEFF" + `{"version": 1, "attributes": {"subject.level": 0},
		"subjects": {"ana@x.org": {"subject": {"level": 2, "ward": "3"}}}, "documents": {"d": {"workflow.state": "open"}}}`)
	file, err := pip.File(path)
	require.NoError(t, err)
	p := point(t, file)
	ana := pip.Request{User: "ana@x.org", Document: "d"}
	expect(t, p.Begin(ana), object{"subject.level": 2, "subject.ward": "3", "workflow.state": "open"})
	bob := p.Begin(pip.Request{User: "bob", Attributes: pip.Attributes{"subject.ward": "3"}})
	expect(t, bob, object{"subject.level": 0, "subject.ward": nil})
	_ = expectUnknown(t, bob, "workflow.state", "resource.id is absent")

	write(`{"version": 1, "documents": {"d": {"workflow.st`)
	_ = expectUnknown(t, p.Begin(ana), "workflow.state", "failed")
	write(`{"version": 1, "attributes": {"env.new": 1}}`)
	assert.Contains(t, fault.Detail(expectUnknown(t, p.Begin(ana), "workflow.state", "failed")), "env.new is new")
	write(`{"version": 1, "documents": {"d": {"workflow.state": "closed"}}}`)
	expect(t, p.Begin(ana), object{"workflow.state": "closed", "subject.ward": nil})

	for text, want := range map[string]string{
		`{"subject.a": 1}`:                                                              `needs "version": 1`,
		`{"version": 1, "users": {}}`:                                                   "unknown key",
		`{"version": 1, "subjects": {"ana": {"ward": 3}}}`:                              "like subject.ward",
		`{"version": 1, "attributes": {"subject.id": 3}}`:                               "no provider can own",
		`{"version": 1, "subjects": {"a": {"x.y": 1}}, "documents": {"d": {"x.y": 1}}}`: "both for subjects and for documents",
	} {
		write(text)
		_, err := pip.File(path)
		assert.ErrorContains(t, err, want)
	}
}

func TestParseJSON(t *testing.T) {
	got, err := pip.ParseJSON([]byte(`{"a": {"b": 9007199254740993, "c": [1.5, null]}, "a.d": 123456789012345678901}`))
	require.NoError(t, err)
	assert.Equal(t, pip.Attributes{"a.b": 9007199254740993, "a.c": []any{1.5, nil}, "a.d": "123456789012345678901"}, got)
	for text, want := range map[string]string{
		"{\r\n \"ć.b\": x}":         "line 2, column 9",
		`{"a.b": 1, "a.b": 2}`:      `"a.b" is given twice`,
		`{"a": {"b": 1}, "a.b": 2}`: "a.b is given twice",
		`{"a.b": 1} {}`:             "after top-level value",
		`[]`:                        "expected a JSON object",
		``:                          "unexpected end",
		`{"ward": 3}`:               "like subject.ward",
	} {
		_, err := pip.ParseJSON([]byte(text))
		assert.ErrorContains(t, err, want, text)
	}
}

func FuzzParseJSON(f *testing.F) {
	f.Add([]byte(`{"a": {"b": {"c": 1}}, "a.b.d": [2], "a.b": {"e": null}}`))
	f.Add([]byte("\xff\xfe{\x00}\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		attributes, err := pip.ParseJSON(data)
		if err != nil {
			return
		}
		before := fmt.Sprint(attributes)
		for name := range attributes {
			_, _ = (*pip.Point)(nil).Begin(pip.Request{Attributes: attributes, Stored: attributes}).Get(t.Context(), name)
		}
		require.Equal(t, before, fmt.Sprint(attributes))
	})
}

func TestCallerCannotAddBelowAStoredValue(t *testing.T) {
	expect(t, point(t).Begin(pip.Request{
		Stored:     pip.Attributes{"subject.ward": "3", "subject.home.city": "Bor"},
		Attributes: pip.Attributes{"subject.ward.head": true, "subject": object{"home": object{"city": object{"zip": 1}, "street": "a"}}},
	}), object{"subject.ward": "3", "subject.ward.head": nil, "subject.home.city.zip": nil, "subject.home.street": "a"})
}

func TestFrozenProviderCostsARequestOneTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		frozen := func(ctx context.Context, _ string, _ *pip.Context) (any, error) {
			<-ctx.Done()
			return nil, ctx.Err()
		}
		healthy := func(context.Context, string, *pip.Context) (any, error) { return 1, nil }
		p := point(t, pip.Func(frozen, "a.*"), pip.Func(frozen, "b.*"), pip.Func(healthy, "c.*"))
		c, began := p.Begin(pip.Request{}), time.Now()
		for i := range 50 {
			for _, space := range []string{"a", "b"} {
				_, err := c.Get(t.Context(), fmt.Sprint(space, ".n", i))
				require.ErrorIs(t, err, context.DeadlineExceeded)
			}
			expect(t, c, object{fmt.Sprint("c.n", i): 1})
		}
		assert.Equal(t, 2*pip.DefaultTimeout, time.Since(began))

		_, err := p.Begin(pip.Request{}).Get(t.Context(), "a.x")
		require.EqualError(t, err, "the provider of a.x timed out", "another request asks again")
		_, err = c.Get(t.Context(), "a.later")
		assert.EqualError(t, err, "the provider of a.later timed out", "and so does this one after a pause")
	})
}
