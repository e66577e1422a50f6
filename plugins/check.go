package plugins

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/xxacf/xxacf/internal/base/textfile"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins/internal/wire"
)

// Finding is the outcome of holding a plugin to one rule of the protocol.
type Finding struct {
	Rule string
	// Err is nil if the plugin keeps the rule.
	Err error
}

const (
	unknownName     = "xxacf-check.unknown"
	sampleValue     = "xxacf-check"
	concurrentCalls = 16
)

// Check holds a binary to the plugin protocol. It calls all that the plugin
// offers with made-up input, so an error is an acceptable answer, while a
// crash, a time-out or a malformed answer is not. The first finding says
// whether the plugin starts.
func Check(ctx context.Context, config Config) []Finding {
	p, err := Start(ctx, config)
	c := &checker{ctx: ctx, findings: []Finding{{"starts and describes itself", err}}}
	if err != nil {
		return c.findings
	}
	// The checker runs its own process, so that no supervisor hides a crash.
	p.Close()
	c.config, c.description = p.config, p.description
	c.log = &outputLog{out: config.Log, prefix: p.log.prefix}
	defer c.log.close()
	if c.process, err = launch(ctx, c.config, c.log); err != nil {
		return append(c.findings, Finding{"starts a second time", err})
	}
	defer func() { c.process.stop(shutdownGrace) }()
	c.rule("describes itself the same after a restart", c.describe)
	c.rule("gives the same description to concurrent calls", c.concurrent)
	c.unknownNames()
	for _, d := range p.description.Predicates {
		c.rule("predicate "+d.Name+" answers true, false or an error", func(ctx context.Context) error { return c.predicate(ctx, d) })
		if d.ReadsDocument || d.ReadsWritten {
			c.largeDocumentRule(d)
		}
	}
	for _, d := range p.description.Masks {
		c.maskRules(d)
	}
	for _, d := range p.description.Providers {
		for _, name := range d.Names {
			c.rule("attribute "+name+" is JSON or an error", func(ctx context.Context) error { return c.attribute(ctx, d, name) })
		}
	}
	for _, d := range p.description.Generators {
		c.rule("generator "+d.Name+" repeats its value for a seed", func(ctx context.Context) error { return c.generator(ctx, d) })
	}
	c.rule("is still running", c.describe)
	return c.findings
}

type checker struct {
	ctx         context.Context
	config      Config
	description *wire.Description
	log         *outputLog
	process     *process
	findings    []Finding
}

func (c *checker) rule(text string, test func(context.Context) error) {
	c.ruleWithin(pip.DefaultTimeout, text, test)
}

func (c *checker) ruleWithin(timeout time.Duration, text string, test func(context.Context) error) {
	ctx, cancel := context.WithTimeout(c.ctx, timeout)
	defer cancel()
	err := test(ctx)
	if err != nil {
		err = errors.New(printable(err.Error()))
		c.revive()
	}
	c.findings = append(c.findings, Finding{text, err})
}

// revive replaces a dead process, so that one crash breaks one rule.
func (c *checker) revive() {
	if c.process.probe(c.ctx) == nil {
		return
	}
	c.process.child.kill()
	if next, err := launch(c.ctx, c.config, c.log); err == nil {
		c.process.stop(0)
		c.process = next
	}
}

// acceptable returns nil for an error that the plugin chose to give.
func (c *checker) acceptable(ctx context.Context, err error) error {
	switch status.Code(err) {
	case codes.DeadlineExceeded, codes.Canceled:
		return fmt.Errorf("no answer within %s", pip.DefaultTimeout)
	case codes.Unimplemented, codes.Internal, codes.ResourceExhausted:
		return err
	}
	if c.describe(ctx) != nil {
		return errors.New("the plugin crashed or stopped answering")
	}
	return nil
}

func (c *checker) describe(ctx context.Context) error {
	d, err := c.process.rpc.Describe(ctx, &wire.DescribeRequest{})
	if err != nil {
		return err
	}
	if !proto.Equal(d, c.description) {
		return errors.New("the description changed")
	}
	return nil
}

func (c *checker) concurrent(ctx context.Context) error {
	errs := make([]error, concurrentCalls)
	var calls sync.WaitGroup
	for i := range errs {
		calls.Go(func() { errs[i] = c.describe(ctx) })
	}
	calls.Wait()
	return cmp.Or(errs...)
}

func (c *checker) unknownNames() {
	refuses := func(kind string, send func(context.Context) (any, error)) {
		c.rule("refuses an unknown "+kind, func(ctx context.Context) error {
			switch _, err := send(ctx); status.Code(err) {
			case codes.OK:
				return errors.New("it answered")
			case codes.Unimplemented:
				return nil
			default:
				return c.acceptable(ctx, err)
			}
		})
	}
	rpc := c.process.rpc
	refuses("predicate", func(ctx context.Context) (any, error) {
		return rpc.Evaluate(ctx, &wire.EvaluateRequest{Use: &wire.Use{Predicate: unknownName}, AttributesJson: "{}"})
	})
	refuses("attribute", func(ctx context.Context) (any, error) {
		return rpc.GetAttribute(ctx, &wire.AttributeRequest{Name: unknownName, AttributesJson: "{}"})
	})
	refuses("generator", func(ctx context.Context) (any, error) {
		return rpc.Generate(ctx, &wire.GenerateRequest{Generator: unknownName})
	})
	if len(c.description.Masks) > 0 {
		refuses("mask", func(ctx context.Context) (any, error) {
			return rpc.ApplyMask(ctx, &wire.MaskRequest{Use: &wire.Use{Mask: unknownName}, AttributesJson: "{}", Values: []string{sampleValue}})
		})
	}
}

func sampleArguments(parameters []*wire.Parameter) []*wire.Argument {
	var arguments []*wire.Argument
	for _, p := range parameters {
		if p.Required {
			arguments = append(arguments, &wire.Argument{Name: p.Name, Value: "1"})
		}
	}
	return arguments
}

// accepts asks about a use. The host never goes on with one that the plugin has refused.
func (c *checker) accepts(ctx context.Context, use *wire.Use) (bool, error) {
	validation, err := c.process.rpc.Validate(ctx, use)
	if err != nil && status.Code(err) != codes.Unimplemented {
		return false, fmt.Errorf("the call Validate must list problems, not fail: %w", err)
	}
	return len(validation.GetProblems()) == 0, nil
}

func sampleAttributes(names []string) string {
	values := map[string]any{}
	for _, name := range names {
		switch name {
		case "env.time":
			values[name] = "2026-01-01T12:00:00Z"
		case "subject.roles":
			values[name] = []string{sampleValue}
		default:
			values[name] = sampleValue
		}
	}
	text, _ := json.Marshal(values)
	return string(text)
}

// sampleEvaluation asks about a document whose root holds node, which is also what is being written.
func sampleEvaluation(d *wire.Predicate, node string) *wire.EvaluateRequest {
	request := &wire.EvaluateRequest{Use: &wire.Use{Predicate: d.Name, Arguments: sampleArguments(d.Parameters)}, AttributesJson: sampleAttributes(d.Needs)}
	if d.ReadsDocument {
		request.Document = []byte("<check>" + node + "</check>")
	}
	if d.ReadsWritten {
		request.Written = []*wire.Node{{Path: "/check[1]/node[1]", Xml: []byte(node)}}
	}
	return request
}

func (c *checker) predicate(ctx context.Context, d *wire.Predicate) error {
	request := sampleEvaluation(d, "<node/>")
	if accepted, err := c.accepts(ctx, request.Use); !accepted {
		return err
	}
	answer, err := c.process.rpc.Evaluate(ctx, request)
	if err != nil {
		return c.acceptable(ctx, err)
	}
	if err := checkVerdict(answer.Verdict); err != nil {
		return err
	}
	if !d.Stable {
		return nil
	}
	if again, _ := c.process.rpc.Evaluate(ctx, request); again.GetVerdict() != answer.Verdict {
		return errors.New("it claims to be stable, but changed its answer")
	}
	return nil
}

func (c *checker) attribute(ctx context.Context, d *wire.Provider, name string) error {
	if slices.Contains(d.Needs, name) {
		return errors.New("it needs itself")
	}
	answer, err := c.process.rpc.GetAttribute(ctx, &wire.AttributeRequest{
		Name: strings.Replace(name, "*", "check", 1), AttributesJson: sampleAttributes(d.Needs),
	})
	if err != nil {
		return c.acceptable(ctx, err)
	}
	_, err = textfile.JSON([]byte(answer.ValueJson))
	return err
}

func (c *checker) generator(ctx context.Context, d *wire.Generator) error {
	for seed := range uint64(4) {
		request := &wire.GenerateRequest{Generator: d.Name, Type: "string", BaseType: "string", Path: "/check[1]", Seed: seed << 62}
		first, err := c.process.rpc.Generate(ctx, request)
		if err != nil {
			return c.acceptable(ctx, err)
		}
		if first.Value == nil {
			return errors.New("the answer has no value")
		}
		if second, _ := c.process.rpc.Generate(ctx, request); !proto.Equal(first, second) {
			return errors.New("two equal requests got different values")
		}
	}
	return nil
}
