package sdk

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/xxacf/xxacf/internal/base/textfile"
	"github.com/xxacf/xxacf/plugins/internal/wire"
)

// server translates between the protocol and the author's functions.
type server struct {
	wire.UnimplementedPluginServer
	plugin Plugin
}

func (s *server) Describe(context.Context, *wire.DescribeRequest) (*wire.Description, error) {
	d := &wire.Description{}
	for _, p := range s.plugin.Predicates {
		d.Predicates = append(d.Predicates, &wire.Predicate{
			Name: p.Name, Description: p.Description, Parameters: describeParameters(p.Parameters), Needs: p.Needs, Optional: p.Optional,
			TakesText: p.TakesText, ReadsDocument: p.ReadsDocument, ReadsWritten: p.ReadsWritten, Stable: p.Stable,
		})
	}
	for _, m := range s.plugin.Masks {
		d.Masks = append(d.Masks, &wire.Mask{
			Name: m.Name, Description: m.Description, Parameters: describeParameters(m.Parameters), Needs: m.Needs, Optional: m.Optional,
			TakesText: m.TakesText,
		})
	}
	for _, p := range s.plugin.Providers {
		d.Providers = append(d.Providers, &wire.Provider{Names: p.Names, Description: p.Description, Needs: p.Needs, Optional: p.Optional})
	}
	for _, g := range s.plugin.Generators {
		d.Generators = append(d.Generators, &wire.Generator{Name: g.Name, Description: g.Description})
	}
	return d, nil
}

func describeParameters(parameters []Parameter) []*wire.Parameter {
	var described []*wire.Parameter
	for _, q := range parameters {
		described = append(described, &wire.Parameter{Name: q.Name, Description: q.Description, Required: q.Required, Repeated: q.Repeated})
	}
	return described
}

func pick[T any](list []T, kind, name string, matches func(T) bool) (found T, err error) {
	if i := slices.IndexFunc(list, matches); i >= 0 {
		return list[i], nil
	}
	return found, status.Errorf(codes.NotFound, "no %s %q", kind, name)
}

// failed drops any gRPC code in an author's error, which the host would take for its own connection's.
func failed(err error) error { return status.Error(codes.Unknown, err.Error()) }

func useOf(u *wire.Use) Use {
	use := Use{Parameters: map[string][]string{}, Text: u.GetText()}
	for _, a := range u.GetArguments() {
		use.Parameters[a.Name] = append(use.Parameters[a.Name], a.Value)
	}
	return use
}

func (s *server) predicate(name string) (Predicate, error) {
	return pick(s.plugin.Predicates, "predicate", name, func(p Predicate) bool { return p.Name == name })
}

// validator returns the author's Validate function, which may be nil.
func (s *server) validator(u *wire.Use) (func(Use) error, error) {
	if u.Mask != "" {
		m, err := s.mask(u.Mask)
		return m.Validate, err
	}
	p, err := s.predicate(u.Predicate)
	return p.Validate, err
}

func (s *server) Validate(_ context.Context, u *wire.Use) (*wire.Validation, error) {
	validate, err := s.validator(u)
	if err != nil {
		return nil, err
	}
	if validate != nil {
		if err := validate(useOf(u)); err != nil {
			return &wire.Validation{Problems: strings.Split(err.Error(), "\n")}, nil
		}
	}
	return &wire.Validation{}, nil
}

func parseAttributes(text string) (Attributes, error) {
	return textfile.JSONObject([]byte(cmp.Or(text, "{}")))
}

func (s *server) Evaluate(ctx context.Context, in *wire.EvaluateRequest) (*wire.EvaluateResponse, error) {
	p, err := s.predicate(in.Use.GetPredicate())
	if err != nil {
		return nil, err
	}
	r := &Request{Use: useOf(in.Use), Document: in.Document}
	if r.Attributes, err = parseAttributes(in.AttributesJson); err != nil {
		return nil, err
	}
	for _, n := range in.Written {
		r.Written = append(r.Written, Node{n.Path, n.Xml})
	}
	switch result, err := p.Evaluate(ctx, r); {
	case err != nil:
		return nil, failed(err)
	case result:
		return &wire.EvaluateResponse{Verdict: wire.Verdict_VERDICT_TRUE}, nil
	}
	return &wire.EvaluateResponse{Verdict: wire.Verdict_VERDICT_FALSE}, nil
}

func (p Provider) owns(name string) bool {
	return slices.ContainsFunc(p.Names, func(owned string) bool {
		prefix, pattern := strings.CutSuffix(owned, "*")
		return owned == name || pattern && strings.HasPrefix(name, prefix)
	})
}

func (s *server) GetAttribute(ctx context.Context, in *wire.AttributeRequest) (*wire.AttributeResponse, error) {
	p, err := pick(s.plugin.Providers, "attribute", in.Name, func(p Provider) bool { return p.owns(in.Name) })
	if err != nil {
		return nil, err
	}
	request, err := parseAttributes(in.AttributesJson)
	if err != nil {
		return nil, err
	}
	value, err := p.Get(ctx, in.Name, request)
	if err != nil {
		return nil, failed(err)
	}
	text, err := json.Marshal(value)
	return &wire.AttributeResponse{ValueJson: string(text)}, err
}

func (s *server) Generate(ctx context.Context, in *wire.GenerateRequest) (*wire.GenerateResponse, error) {
	g, err := pick(s.plugin.Generators, "generator", in.Generator, func(g Generator) bool { return g.Name == in.Generator })
	if err != nil {
		return nil, err
	}
	value, err := g.Generate(ctx, Fake{Type: in.Type, BaseType: in.BaseType, Path: in.Path, Seed: in.Seed, Attempt: int(in.Attempt)})
	if err != nil {
		return nil, failed(err)
	}
	return &wire.GenerateResponse{Value: &value}, nil
}
