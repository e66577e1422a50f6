package plugins_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins"
	"github.com/xxacf/xxacf/plugins/internal/wire"
	"github.com/xxacf/xxacf/plugins/plugintest"
	"github.com/xxacf/xxacf/plugins/sdk"
	"github.com/xxacf/xxacf/predicates"
)

func maskPlugin() sdk.Plugin {
	return sdk.Plugin{Masks: []sdk.Mask{{
		Name: "echo", Needs: []string{"subject.id"}, Optional: []string{"subject.level"}, TakesText: true,
		Parameters: []sdk.Parameter{{Name: "p", Repeated: true}},
		Apply: func(_ context.Context, value string, r *sdk.MaskRequest) (string, error) {
			return fmt.Sprintf("%s %s %v %v", value, r.Text, r.Parameters, r.Attributes), nil
		},
	}, {
		Name: "odd",
		Apply: func(_ context.Context, value string, _ *sdk.MaskRequest) (string, error) {
			switch value {
			case "bad result":
				return "\xff", nil
			case "bad error":
				return "", errors.New(strings.Repeat("\xff", wire.MaxAnswerBytes))
			}
			return "", nil
		},
	}}}
}

// badMasks breaks one rule with each mask, and quotes the values where it can.
type badMasks struct{ wire.UnimplementedPluginServer }

func (badMasks) Describe(context.Context, *wire.DescribeRequest) (*wire.Description, error) {
	return &wire.Description{Masks: []*wire.Mask{{Name: "short"}, {Name: "reversed"}, {Name: "control"}, {Name: "fails"}}}, nil
}

func (badMasks) ApplyMask(_ context.Context, r *wire.MaskRequest) (*wire.MaskResponse, error) {
	values := r.Values
	switch r.Use.Mask {
	case "short":
		values = values[1:]
	case "reversed":
		slices.Reverse(values)
	case "control":
		values = slices.Repeat([]string{"\x01"}, len(values))
	case "fails":
		if slices.Contains(values, "x") {
			fmt.Fprintln(os.Stderr, values)
			return nil, fmt.Errorf("%.20q", values)
		}
	}
	answer := &wire.MaskResponse{}
	for _, value := range values {
		answer.Results = append(answer.Results, &wire.MaskResult{Outcome: &wire.MaskResult_Value{Value: value}})
	}
	return answer, nil
}

func (c *client) mask(t testing.TB, name string, values ...string) (map[string]string, error) {
	t.Helper()
	compiled, err := c.registry.CompileMask(name, predicates.Spec{})
	require.NoError(t, err)
	return compiled.Apply(t.Context(), values, c.point.Begin(pip.Request{}))
}

func TestAMaskGetsWhatItDeclares(t *testing.T) {
	plugintest.Conform(t, role("masks"))
	p := plugintest.Start(t, role("masks"))
	masked, err := p.Mask("echo", "ć", plugintest.Call{
		Text: "t", Parameters: map[string][]string{"p": {"b", "a"}},
		Request: pip.Request{User: "ana", Attributes: pip.Attributes{"subject.level": 2, "subject.ward": "A"}},
	})
	require.NoError(t, err)
	assert.Equal(t, "ć t map[p:[b a]] map[subject.id:ana subject.level:2]", masked)
	_, err = p.Mask("echo", "ć", plugintest.Call{})
	assert.ErrorContains(t, err, "subject.id is absent")
}

func TestBadBytesWithholdOneValue(t *testing.T) {
	masked, err := start(t, role("masks"), time.Minute).mask(t, "odd", "bad result", "emptied", "bad error")
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"emptied": ""}, masked)
}

func TestABadAnswerWithholdsAllAndQuotesNothing(t *testing.T) {
	config, log := role("bad masks"), &syncLog{}
	config.Log = log
	c := start(t, config, time.Minute)
	for name, want := range map[string]string{"short": "gave an answer that makes no sense", "fails": "reported an error"} {
		masked, err := c.mask(t, name, "s3cret", "x")
		assert.Empty(t, masked)
		assert.EqualError(t, fault.Detailed(err), "plugin bad masks "+want)
	}
	require.Eventually(t, func() bool { return strings.Contains(log.String(), "its output is dropped") }, patience, poll)
	assert.NotContains(t, log.String(), "s3cret")
}

func TestCheckFindsBadMasks(t *testing.T) {
	var broken []string
	for _, finding := range plugins.Check(t.Context(), role("bad masks")) {
		if finding.Err != nil {
			broken = append(broken, finding.Rule)
		}
	}
	const text, repeats = " gives XML text or an error for each value, odd ones too", " gives a value the same result again, and alone"
	assert.Equal(t, []string{
		"refuses an unknown mask", "mask short" + text, "mask short" + repeats, "mask short takes 1000 values in one call",
		"mask reversed" + repeats, "mask control" + text, "mask fails" + repeats,
	}, broken)
}
