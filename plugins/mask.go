package plugins

import (
	"context"
	"fmt"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins/internal/wire"
	"github.com/xxacf/xxacf/predicates"
)

func (p *Plugin) maskDefinition(d *wire.Mask) predicates.MaskDefinition {
	return predicates.MaskDefinition{
		Name: d.Name, Description: d.Description, Parameters: parametersOf(d.Parameters), TakesText: d.TakesText,
		CompileBatch: func(spec predicates.Spec) (predicates.MaskBatchFunc, error) {
			use := &wire.Use{Mask: d.Name, Arguments: argumentsOf(spec), Text: spec.Text}
			return func(ctx context.Context, values []string, request *pip.Context) (map[string]string, error) {
				return p.mask(ctx, d, use, values, request)
			}, p.validate(use)
		},
	}
}

func (p *Plugin) mask(ctx context.Context, d *wire.Mask, use *wire.Use, values []string, request *pip.Context) (map[string]string, error) {
	attributes, err := attributesJSON(ctx, request, d.Needs, d.Optional)
	if err != nil {
		return nil, err
	}
	// A crash, or a gRPC library that logs exceptions, prints the value that caused it.
	p.log.muted.Store(!p.config.TestValues)
	answer, err := callInRequest(ctx, request, p, func(ctx context.Context, rpc wire.PluginClient) (*wire.MaskResponse, error) {
		return rpc.ApplyMask(ctx, &wire.MaskRequest{Use: use, AttributesJson: attributes, Values: values})
	})
	if err != nil {
		p.noteMaskError(d, fault.Detail(err))
		return nil, err
	}
	if err := checkResultCount(answer, values); err != nil {
		return nil, p.malformedAnswer(err)
	}
	masked := make(map[string]string, len(values))
	for i, result := range answer.Results {
		if outcome, ok := result.Outcome.(*wire.MaskResult_Value); ok {
			masked[values[i]] = outcome.Value
		}
		p.noteMaskError(d, result.GetError())
	}
	return masked, nil
}

func checkResultCount(answer *wire.MaskResponse, values []string) error {
	if len(answer.Results) != len(values) {
		return fmt.Errorf("it gave %d results for %d values", len(answer.Results), len(values))
	}
	return nil
}

// noteMaskError is the only way out for a mask's own words, which may quote the value.
func (p *Plugin) noteMaskError(d *wire.Mask, text string) {
	if p.config.TestValues && text != "" {
		p.log.note("mask %s: %s", d.Name, text)
	}
}
