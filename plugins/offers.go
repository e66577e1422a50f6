package plugins

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"
	"unicode/utf8"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/base/textfile"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins/internal/wire"
	"github.com/xxacf/xxacf/predicates"
)

// Register adds the plugin's predicates and masks to a registry. A name that is taken is an error.
func (p *Plugin) Register(registry *predicates.Registry) error {
	var errs []error
	for _, d := range p.description.Predicates {
		definition := predicates.Definition{
			Name: d.Name, Description: d.Description, Parameters: parametersOf(d.Parameters), TakesText: d.TakesText,
			ReadsDocument: d.ReadsDocument || d.ReadsWritten, Stable: d.Stable,
			Compile: func(spec predicates.Spec) (predicates.Func, error) { return p.compile(d, spec) },
		}
		errs = append(errs, registry.Register(definition))
	}
	for _, d := range p.description.Masks {
		errs = append(errs, registry.RegisterMask(p.maskDefinition(d)))
	}
	return errors.Join(errs...)
}

func parametersOf(declared []*wire.Parameter) []predicates.Parameter {
	var parameters []predicates.Parameter
	for _, q := range declared {
		parameters = append(parameters, predicates.Parameter{Name: q.Name, Description: q.Description, Required: q.Required, Repeated: q.Repeated})
	}
	return parameters
}

func argumentsOf(spec predicates.Spec) []*wire.Argument {
	var arguments []*wire.Argument
	for _, name := range slices.Sorted(maps.Keys(spec.Parameters)) {
		for _, value := range spec.Parameters[name] {
			arguments = append(arguments, &wire.Argument{Name: name, Value: value})
		}
	}
	return arguments
}

func (p *Plugin) compile(d *wire.Predicate, spec predicates.Spec) (predicates.Func, error) {
	use := &wire.Use{Predicate: d.Name, Arguments: argumentsOf(spec), Text: spec.Text}
	evaluate := func(ctx context.Context, in predicates.Input) (bool, error) { return p.evaluate(ctx, d, use, in) }
	return evaluate, p.validate(use)
}

func (p *Plugin) validate(use *wire.Use) error {
	ctx, cancel := context.WithTimeout(context.Background(), startTimeout)
	defer cancel()
	answer, err := call(ctx, p, func(ctx context.Context, rpc wire.PluginClient) (*wire.Validation, error) {
		answer, err := rpc.Validate(ctx, use)
		if status.Code(err) == codes.Unimplemented {
			return &wire.Validation{}, nil
		}
		return answer, err
	})
	if err != nil {
		return fault.Detailed(err)
	}
	var errs []error
	for _, problem := range answer.Problems {
		errs = append(errs, errors.New(cmp.Or(printable(problem), "the plugin refuses its parameters")))
	}
	return errors.Join(errs...)
}

func (p *Plugin) evaluate(ctx context.Context, d *wire.Predicate, use *wire.Use, in predicates.Input) (bool, error) {
	attributes, err := attributesJSON(ctx, in.Attributes, d.Needs, d.Optional)
	if err != nil {
		return false, err
	}
	request := &wire.EvaluateRequest{Use: use, AttributesJson: attributes}
	if d.ReadsDocument {
		request.Document = in.Document.XML()
	}
	if d.ReadsWritten {
		paths := in.Document.WrittenPaths()
		for i, xml := range in.Document.WrittenXML() {
			request.Written = append(request.Written, &wire.Node{Path: paths[i], Xml: xml})
		}
	}
	answer, err := callInRequest(ctx, in.Attributes, p, func(ctx context.Context, rpc wire.PluginClient) (*wire.EvaluateResponse, error) {
		return rpc.Evaluate(ctx, request)
	})
	if err != nil {
		return false, err
	}
	if err := checkVerdict(answer.Verdict); err != nil {
		return false, p.malformedAnswer(err)
	}
	return answer.Verdict == wire.Verdict_VERDICT_TRUE, nil
}

func checkVerdict(v wire.Verdict) error {
	if v != wire.Verdict_VERDICT_TRUE && v != wire.Verdict_VERDICT_FALSE {
		return fmt.Errorf("verdict %d is neither true nor false", v)
	}
	return nil
}

func (p *Plugin) malformedAnswer(detail error) error {
	return fault.New(detail, "%s gave an answer that makes no sense", p.label)
}

// attributesJSON returns as JSON the attributes that a plugin asked for.
func attributesJSON(ctx context.Context, request *pip.Context, needs, optional []string) (string, error) {
	values := map[string]any{}
	for i, name := range slices.Concat(needs, optional) {
		value, err := request.Get(ctx, name)
		if i >= len(needs) && errors.Is(err, pip.ErrAbsent) {
			continue
		}
		if err != nil {
			return "", err
		}
		// JSON would turn different ids with bad bytes into the same text.
		if text, ok := value.(string); ok && !utf8.ValidString(text) {
			return "", fault.New(nil, "attribute %s is not valid UTF-8", name)
		}
		values[name] = value
	}
	text, err := json.Marshal(values)
	return string(text), err
}

// Providers returns the plugin's attribute providers.
func (p *Plugin) Providers() []pip.Provider {
	var providers []pip.Provider
	for _, d := range p.description.Providers {
		providers = append(providers, pip.Func(func(ctx context.Context, name string, request *pip.Context) (any, error) {
			attributes, err := attributesJSON(ctx, request, d.Needs, d.Optional)
			if err != nil {
				return nil, err
			}
			return p.attribute(ctx, request, &wire.AttributeRequest{Name: name, AttributesJson: attributes})
		}, d.Names...))
	}
	return providers
}

func (p *Plugin) attribute(ctx context.Context, request *pip.Context, question *wire.AttributeRequest) (any, error) {
	answer, err := callInRequest(ctx, request, p, func(ctx context.Context, rpc wire.PluginClient) (*wire.AttributeResponse, error) {
		return rpc.GetAttribute(ctx, question)
	})
	if err != nil {
		return nil, err
	}
	value, err := textfile.JSON([]byte(answer.ValueJson))
	if err != nil {
		return nil, p.malformedAnswer(fmt.Errorf("the value is not JSON: %w", err))
	}
	return value, nil
}

// Fake asks a generator for one value. It never holds the real one.
type Fake struct {
	// Type names the schema type, and BaseType the built-in type that it derives from.
	Type, BaseType string
	Path           string
	Seed           uint64
	// Attempt rises from 0 each time that a value is refused.
	Attempt int
}

// Generator makes a fake value. The caller must check that it is valid.
type Generator func(ctx context.Context, request Fake) (string, error)

// Generators returns the plugin's generators by name. Each call gets timeout,
// or pip.DefaultTimeout if that is 0.
func (p *Plugin) Generators(timeout time.Duration) map[string]Generator {
	generators := map[string]Generator{}
	for _, d := range p.description.Generators {
		generators[d.Name] = func(ctx context.Context, f Fake) (string, error) {
			ctx, cancel := context.WithTimeout(ctx, cmp.Or(timeout, pip.DefaultTimeout))
			defer cancel()
			answer, err := call(ctx, p, func(ctx context.Context, rpc wire.PluginClient) (*wire.GenerateResponse, error) {
				return rpc.Generate(ctx, &wire.GenerateRequest{
					Generator: d.Name, Type: f.Type, BaseType: f.BaseType, Path: f.Path, Seed: f.Seed, Attempt: uint32(f.Attempt),
				})
			})
			if err != nil {
				return "", err
			}
			if answer.Value == nil {
				return "", p.malformedAnswer(errors.New("the answer has no value"))
			}
			return *answer.Value, nil
		}
	}
	return generators
}
