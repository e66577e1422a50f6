package cli

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/conformance"
	"github.com/xxacf/xxacf/internal/authoring/policytest"
)

type conformanceCommand struct {
	*cobra.Command
	cases                   caseFlags
	route                   string
	timeout                 time.Duration
	serve, allowUnsupported bool
}

func newConformanceCommand() *cobra.Command {
	c := &conformanceCommand{Command: &cobra.Command{
		Use:   "conformance [flags] [CASES...] [-- PROGRAM [ARG...]]",
		Short: "Check this build, or another program, against the policy model",
		Long: `Run the embedded conformance corpus, or the given files of cases. With no PROGRAM
they run on this build, by each of its routes: stream, tree and dom.

A PROGRAM reads questions on its standard input and writes answers on its standard
output, one JSON line each. With --serve, this build plays that side.

Exit status: 0 all passed, 1 a case failed or was unsupported, 2 bad input.`,
		Example: `  xxacf conformance
  xxacf conformance --format junit -o report.xml -- java -jar adapter.jar
  xxacf conformance --run priority -- xxacf conformance --serve`,
	}}
	c.cases.add(c.Command)
	c.Flags().StringVar(&c.route, "route", "", "use one `route` of this build: stream, tree or dom")
	c.Flags().DurationVar(&c.timeout, "timeout", 10*time.Second, "the `time` that a PROGRAM gets for each answer")
	c.Flags().BoolVar(&c.allowUnsupported, "allow-unsupported", false, "exit 0 although a PROGRAM lacks some features")
	c.Flags().BoolVar(&c.serve, "serve", false, "answer questions on standard input")
	c.RunE = func(_ *cobra.Command, args []string) error { return c.run(args) }
	return c.Command
}

func (c *conformanceCommand) run(args []string) error {
	routes := []conformance.Route{conformance.Stream, conformance.Tree, conformance.Guarded}
	if route := conformance.Route(strings.ToLower(strings.TrimSpace(c.route))); slices.Contains(routes, route) {
		routes = []conformance.Route{route}
	} else if c.route != "" {
		return fmt.Errorf("unknown --route %q: it is stream, tree or dom", c.route)
	}
	if c.serve {
		if len(args) > 0 || slices.ContainsFunc([]string{"run", "format", "output", "verbose", "timeout", "allow-unsupported"}, c.Flags().Changed) {
			return errors.New("--serve takes no arguments, and no option but --route")
		}
		return conformance.Serve(c.Context(), conformance.Builtin{Route: routes[0]}, c.OutOrStdout(), c.InOrStdin())
	}
	var subjects []conformance.Implementation
	for _, route := range routes {
		subjects = append(subjects, conformance.Builtin{Route: route})
	}
	inputs := namedInputs(c.Command)
	if dash := c.ArgsLenAtDash(); dash >= 0 {
		program, err := c.program(args[dash:])
		if err != nil {
			return err
		}
		defer program.Close()
		inputs.Add("a file of the program", program.Command...)
		args, subjects = args[:dash], []conformance.Implementation{program}
	}
	if err := c.cases.protect(inputs, args); err != nil {
		return err
	}
	return c.test(subjects, args)
}

func (c *conformanceCommand) program(command []string) (*conformance.Program, error) {
	switch {
	case len(command) == 0:
		return nil, errors.New("-- needs a program behind it")
	case c.route != "":
		return nil, errors.New("--route is for this build, not for another program")
	case c.timeout <= 0:
		return nil, errors.New("--timeout must be more than 0")
	}
	_, err := exec.LookPath(command[0])
	return &conformance.Program{Command: command, Timeout: c.timeout, Stderr: c.ErrOrStderr()}, err
}

func (c *conformanceCommand) test(subjects []conformance.Implementation, files []string) error {
	cases, err := policytest.Load(files, "")
	if err != nil {
		return withHint(err, "arguments are files of cases; a program to test goes behind --")
	}
	if len(files) == 0 {
		cases = conformance.Corpus()
	}
	if cases, err = c.cases.choose(cases); err != nil {
		return err
	}
	var report conformance.Report
	for _, subject := range subjects {
		report = append(report, conformance.Run(c.Context(), subject, cases)...)
	}
	var notes []string
	if len(subjects) > 1 {
		notes = append(notes, fmt.Sprintf("%d cases, each on the routes stream, tree and dom", len(cases)))
	}
	if err := c.cases.write(c.Command, report, notes); err != nil {
		return err
	}
	if passed, failed, unsupported := report.Count(); passed == 0 || failed > 0 || unsupported > 0 && !c.allowUnsupported {
		return casesFailed
	}
	return nil
}
