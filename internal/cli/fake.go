package cli

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/config"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/plugins"
)

// modeFlags chooses the kind of view that read makes.
type modeFlags struct {
	mode, seed    string
	minimal, list bool
	generators    []string
}

func (f *modeFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.mode, "mode", "pruned", "the `kind` of view: pruned, or fake to replace hidden values and stay valid")
	flags.StringVar(&f.seed, "seed", "", "fake: a number or other `text` that repeats a view (default random)")
	flags.BoolVar(&f.minimal, "minimal", false, "fake: also drop the hidden elements and attributes that may be absent")
	flags.BoolVar(&f.list, "list-fakes", false, "fake: list the paths of the fake values at the head of the view")
	flags.StringArrayVar(&f.generators, "generator", nil, "fake: use a generator, as `TYPE=NAME` or /XPATH=NAME (repeatable)")
	_ = cmd.RegisterFlagCompletionFunc("mode", cobra.FixedCompletions([]string{"pruned", "fake"}, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

// options is called for each input of a read, perhaps concurrently.
func (f *modeFlags) options(c *readCommand, s *setup) ([]pep.ReadOption, error) {
	switch strings.ToLower(strings.TrimSpace(f.mode)) {
	case "pruned":
		for _, name := range []string{"seed", "minimal", "list-fakes", "generator"} {
			if c.Flags().Changed(name) {
				return nil, fmt.Errorf("--%s needs --mode fake", name)
			}
		}
		return nil, nil
	case "fake":
		if c.keepStructure {
			return nil, errors.New("--keep-structure is for pruned views: a fake one keeps its structure already")
		}
		options, err := f.fakeOptions(s)
		return []pep.ReadOption{pep.Fake(options...)}, err
	}
	return nil, fmt.Errorf("unknown --mode %q: it is pruned or fake", f.mode)
}

func (f *modeFlags) fakeOptions(s *setup) ([]pep.FakeOption, error) {
	var rules []config.Rule
	for _, flag := range f.generators {
		rule, err := parseGeneratorFlag(flag)
		if err != nil {
			return nil, err
		}
		rules = append(rules, rule)
	}
	options, err := s.generatorOptions(rules...)
	if f.seed != "" {
		options = append(options, pep.FakeSeed(parseSeed(f.seed)))
	}
	if f.minimal {
		options = append(options, pep.FakeMinimal())
	}
	if f.list {
		options = append(options, pep.FakeListed())
	}
	return options, err
}

// parseSeed gives a number the meaning that it has in pep.FakeSeed.
func parseSeed(text string) uint64 {
	if seed, err := strconv.ParseUint(text, 10, 64); err == nil {
		return seed
	}
	hash := fnv.New64a()
	hash.Write([]byte(text))
	return hash.Sum64()
}

func parseGeneratorFlag(flag string) (config.Rule, error) {
	i := strings.LastIndexByte(flag, '=')
	target, name := strings.TrimSpace(flag[:max(i, 0)]), strings.TrimSpace(flag[i+1:])
	switch {
	case target == "" || name == "":
		return config.Rule{}, fmt.Errorf("--generator %q is not TYPE=NAME or /XPATH=NAME", flag)
	case target[0] == '/' || target[0] == '(':
		return config.Rule{Path: target, Use: name}, nil
	}
	return config.Rule{Type: target, Use: name}, nil
}

// generatorOptions puts the given rules before those of the configuration.
// Prefixes are those of the policy files and of the configuration.
func (s *setup) generatorOptions(rules ...config.Rule) (options []pep.FakeOption, err error) {
	namespaces := s.policies.Namespaces()
	maps.Copy(namespaces, s.config.Generators.Namespaces)
	delete(namespaces, "")
	for _, rule := range append(rules, s.config.Generators.Rules...) {
		generator, err := s.generator(rule.Use)
		if err != nil {
			return nil, err
		}
		if rule.Path != "" {
			options = append(options, pep.FakeByPath(rule.Path, namespaces, generator))
			continue
		}
		if prefix, local, _ := strings.Cut(rule.Type, ":"); local != "" && namespaces[prefix] != "" {
			rule.Type = "{" + namespaces[prefix] + "}" + local
		}
		options = append(options, pep.FakeByType(rule.Type, generator))
	}
	return options, nil
}

// generator prefers a plugin's to a shipped one of the same name.
func (s *setup) generator(name string) (pep.Generator, error) {
	generate := s.config.Generators.Plugins[name]
	if generate == nil {
		generator, err := pep.ShippedGenerator(name)
		if err != nil {
			return nil, withHint(err, "a plugin's generator needs its plugin in the --config file")
		}
		return generator, nil
	}
	return pep.GeneratorFunc(func(ctx context.Context, request pep.GeneratorRequest) (string, error) {
		return generate(ctx, plugins.Fake(request))
	}), nil
}
