package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/base/printable"
	"github.com/xxacf/xxacf/internal/condition/predicatedoc"
	"github.com/xxacf/xxacf/internal/decision/mask"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins"
	"github.com/xxacf/xxacf/predicates"
)

type pluginInspection struct {
	launch launchFlags
	who    whoFlags

	predicate, attribute, generator string
	operation, text, file, written  string
	mask, value                     string
	parameters                      []string
	fake                            plugins.Fake
}

func pluginInspectCommand() *cobra.Command {
	c := &pluginInspection{}
	cmd := &cobra.Command{
		Use:   "inspect BINARY [-- ARG...]",
		Short: "List what a plugin offers, or try one thing",
		Long: `Lists a plugin's predicates, masks, attributes and generators, or tries one of them.

Exit status: 0 true or a value, 1 false or absent, 2 bad input, 3 undecided or withheld.`,
		Example: `  xxacf plugin inspect ./my-plugin
  xxacf plugin inspect ./my-plugin --predicate email-domain --param domain=example.org --attr subject.email=ana@example.org
  xxacf plugin inspect ./card --mask card --value '4111 1111 1111 1111'
  xxacf plugin inspect ./workflow --attribute workflow.state --document chart-17 -- --url http://localhost:8080/state`,
		RunE: c.run,
	}
	c.launch.add(cmd)
	c.who.addSubject(cmd)
	c.who.addContext(cmd)
	flags := cmd.Flags()
	flags.StringVar(&c.predicate, "predicate", "", "evaluate the predicate with this `name`")
	flags.StringVar(&c.attribute, "attribute", "", "fetch the attribute with this `name`")
	flags.StringVar(&c.generator, "generator", "", "make a value with the generator of this `name`")
	flags.StringVar(&c.mask, "mask", "", "apply the mask with this `name` to --value")
	flags.StringVar(&c.value, "value", "", "the `text` to mask")
	cmd.MarkFlagsRequiredTogether("mask", "value")
	cmd.MarkFlagsMutuallyExclusive("predicate", "mask", "attribute", "generator")
	flags.StringArrayVar(&c.parameters, "param", nil, "a parameter of the predicate or mask as `NAME=VALUE` (repeatable)")
	flags.StringVar(&c.text, "text", "", "the `text` inside the <predicate> or <mask> element")
	flags.StringVar(&c.operation, "operation", "read", "the request's operation, by `name`")
	flags.StringVar(&c.file, "xml", "", "the `file` of the document that the predicate reads")
	flags.StringVar(&c.written, "written", "", "the nodes being written, as an `XPath` with the document's prefixes")
	flags.Uint64Var(&c.fake.Seed, "seed", 0, "the generator's seed, a `number`")
	flags.StringVar(&c.fake.Type, "type", "string", "the built-in `type` that the generator is asked for")
	return cmd
}

func (c *pluginInspection) run(cmd *cobra.Command, args []string) error {
	config, err := c.launch.config(cmd, args)
	if err != nil {
		return err
	}
	plugin, err := plugins.Start(cmd.Context(), config)
	if err != nil {
		return err
	}
	defer plugin.Close()
	switch {
	case c.predicate != "":
		return c.tryPredicate(cmd, plugin)
	case c.mask != "":
		return c.tryMask(cmd, plugin)
	case c.attribute != "":
		return c.tryAttribute(cmd, plugin)
	case c.generator != "":
		return c.tryGenerator(cmd, plugin)
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), printable.Text(plugin.Summary()))
	return err
}

func (c *pluginInspection) begin(plugin *plugins.Plugin) (*pip.Context, error) {
	r, err := c.who.request()
	if err != nil {
		return nil, err
	}
	point, err := pip.New(0, plugin.Providers()...)
	return point.Begin(pip.Request{
		User: r.User, Roles: r.Roles, Operation: c.operation, Document: r.Document, Schema: r.Schema, Time: r.Time, Attributes: r.Attributes,
	}), err
}

func (c *pluginInspection) prepare(plugin *plugins.Plugin) (*predicates.Registry, predicates.Spec, error) {
	registry, spec := predicates.NewRegistry(), predicates.Spec{Text: c.text, Parameters: map[string][]string{}}
	add := func(name, value string) { spec.Parameters[name] = append(spec.Parameters[name], value) }
	err := errors.Join(plugin.Register(registry), eachAssignment("--param", c.parameters, add))
	return registry, spec, err
}

func (c *pluginInspection) document(ctx context.Context) (predicates.Document, error) {
	if c.file == "" {
		return nil, withHint(fmt.Errorf("predicate %s reads the document", c.predicate), "give one with --xml")
	}
	xml, err := os.ReadFile(c.file)
	if err != nil {
		return nil, err
	}
	document, err := predicatedoc.Parse(ctx, xml, c.written)
	return document, inFile(c.file, err)
}

func (c *pluginInspection) tryPredicate(cmd *cobra.Command, plugin *plugins.Plugin) error {
	registry, spec, err := c.prepare(plugin)
	if err != nil {
		return err
	}
	compiled, err := registry.Compile(c.predicate, spec)
	if err != nil {
		return err
	}
	var in predicates.Input
	if in.Attributes, err = c.begin(plugin); err != nil {
		return err
	}
	if compiled.ReadsDocument() {
		if in.Document, err = c.document(cmd.Context()); err != nil {
			return err
		}
	}
	result, err := compiled.Evaluate(cmd.Context(), in)
	if err != nil {
		return sayUndecided(cmd, err)
	}
	fmt.Fprintln(cmd.OutOrStdout(), result)
	if !result {
		return denied
	}
	return nil
}

func (c *pluginInspection) tryMask(cmd *cobra.Command, plugin *plugins.Plugin) error {
	value := strings.Trim(c.value, " \t\r\n")
	if value == "" {
		return errors.New("--value is empty, and a mask is never asked about an empty value")
	}
	registry, spec, err := c.prepare(plugin)
	if err != nil {
		return err
	}
	compiled, err := mask.Compile(c.mask, spec, mask.Environment{Registry: registry})
	if err != nil {
		return err
	}
	attributes, err := c.begin(plugin)
	if err != nil {
		return err
	}
	masked, err := compiled.Apply(cmd.Context(), mask.Input{Value: value, Attributes: attributes})
	if err != nil {
		fmt.Fprintln(cmd.OutOrStdout(), "withheld:", describe(err))
		return undecided
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), printable.Line(masked))
	return err
}

func (c *pluginInspection) tryAttribute(cmd *cobra.Command, plugin *plugins.Plugin) error {
	request, err := c.begin(plugin)
	if err != nil {
		return err
	}
	value, err := request.Get(cmd.Context(), c.attribute)
	switch {
	case errors.Is(err, pip.ErrAbsent):
		fmt.Fprintln(cmd.OutOrStdout(), "absent")
		return denied
	case err != nil:
		return sayUndecided(cmd, err)
	}
	return writeReport(cmd.OutOrStdout(), func(report io.Writer) error {
		out := json.NewEncoder(report)
		out.SetEscapeHTML(false)
		return out.Encode(value)
	})
}

func (c *pluginInspection) tryGenerator(cmd *cobra.Command, plugin *plugins.Plugin) error {
	generate := plugin.Generators(0)[c.generator]
	if generate == nil {
		return fmt.Errorf("the plugin has no generator %q", c.generator)
	}
	c.fake.BaseType = c.fake.Type
	value, err := generate(cmd.Context(), c.fake)
	if err != nil {
		return sayUndecided(cmd, err)
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), printable.Line(value))
	return err
}

func sayUndecided(cmd *cobra.Command, cause error) error {
	fmt.Fprintln(cmd.OutOrStdout(), "undecided:", describe(fault.Detailed(cause)))
	return undecided
}
