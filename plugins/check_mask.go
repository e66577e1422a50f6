package plugins

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/plugins/internal/wire"
)

// fullBatch is the most values that a read sends in one call.
const fullBatch = 1000

// maskSamples has ordinary values, so that most masks take one, and then odd ones.
var maskSamples = []string{
	"Ana Example", "ana@example.org", "4111 1111 1111 1111", "+1 555 0100", "2026-01-31", "192.0.2.1", "42",
	"x", "@", "-", "ć", "e\u0301", "😀", "山田", "٤٢", "a\tb\r\nc", `<a b="&amp;">]]>`, "%s\\", strings.Repeat("9", 64<<10),
}

func (c *checker) maskRules(d *wire.Mask) {
	use := &wire.Use{Mask: d.Name, Arguments: sampleArguments(d.Parameters)}
	rule := func(text string, test func(context.Context, maskCall) error) {
		c.rule("mask "+d.Name+" "+text, func(ctx context.Context) error {
			if accepted, err := c.accepts(ctx, use); !accepted {
				return err
			}
			return test(ctx, maskCall{c, use, sampleAttributes(d.Needs)})
		})
	}
	rule("gives XML text or an error for each value, odd ones too", checkMaskedText)
	rule("gives a value the same result again, and alone", checkMaskRepeats)
	rule(fmt.Sprintf("takes %d values in one call", fullBatch), checkFullBatch)
}

// maskCall is a call of a mask, but for its values.
type maskCall struct {
	checker    *checker
	use        *wire.Use
	attributes string
}

// apply returns a result for each value. It is nil for one that is withheld.
func (m maskCall) apply(ctx context.Context, values ...string) ([]*wire.MaskResult, error) {
	results := make([]*wire.MaskResult, len(values))
	answer, err := m.checker.process.rpc.ApplyMask(ctx, &wire.MaskRequest{Use: m.use, AttributesJson: m.attributes, Values: values})
	if err != nil {
		return results, m.checker.acceptable(ctx, err)
	}
	if err := checkResultCount(answer, values); err != nil {
		return nil, err
	}
	for i, result := range answer.Results {
		if _, masked := result.Outcome.(*wire.MaskResult_Value); masked {
			results[i] = result
		}
	}
	return results, nil
}

func checkMaskedText(ctx context.Context, m maskCall) error {
	results, err := m.apply(ctx, maskSamples...)
	if err != nil {
		return err
	}
	for i, result := range results {
		if strings.ContainsFunc(result.GetValue(), func(r rune) bool { return !dom.IsChar(r) }) {
			return fmt.Errorf("the result for %.40q has a character that XML does not allow", maskSamples[i])
		}
	}
	return nil
}

// checkMaskRepeats also finds results out of order, and one bad value that fails a whole call.
func checkMaskRepeats(ctx context.Context, m maskCall) error {
	together, err := m.apply(ctx, maskSamples...)
	if err != nil {
		return err
	}
	for i, value := range maskSamples {
		alone, err := m.apply(ctx, value)
		if err != nil {
			return err
		}
		if !proto.Equal(alone[0], together[i]) {
			return fmt.Errorf("%.40q got one result among other values, and another alone", value)
		}
	}
	return nil
}

func checkFullBatch(ctx context.Context, m maskCall) error {
	values := make([]string, fullBatch)
	for i := range values {
		values[i] = strconv.Itoa(i)
	}
	_, err := m.apply(ctx, values...)
	return err
}
