package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/base/printable"
	"github.com/xxacf/xxacf/plugins"
)

func newPluginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plugin",
		Short: "Inspect, try and check plugin binaries",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(pluginInspectCommand(), pluginCheckCommand())
	return cmd
}

// launchFlags says how to run the binary that the arguments name.
type launchFlags struct{ env, passEnv []string }

func (f *launchFlags) add(cmd *cobra.Command) {
	cmd.Args = cobra.MinimumNArgs(1)
	cmd.Flags().StringArrayVar(&f.env, "env", nil, "a variable for the plugin's otherwise empty environment, as `NAME=VALUE` (repeatable)")
	cmd.Flags().StringArrayVar(&f.passEnv, "pass-env", nil, "the `NAME` of a variable that the plugin gets from this environment (repeatable)")
}

func (f *launchFlags) config(cmd *cobra.Command, args []string) (plugins.Config, error) {
	config := plugins.Config{Command: args[0], Args: args[1:], Env: map[string]string{}, PassEnv: f.passEnv, Log: cmd.ErrOrStderr(), TestValues: true}
	return config, eachAssignment("--env", f.env, func(name, value string) { config.Env[name] = value })
}

func eachAssignment(flag string, assignments []string, use func(name, value string)) error {
	for _, assignment := range assignments {
		name, value, ok := strings.Cut(assignment, "=")
		if !ok || name == "" {
			return fmt.Errorf("%s %q is not NAME=VALUE", flag, assignment)
		}
		use(name, value)
	}
	return nil
}

func pluginCheckCommand() *cobra.Command {
	var launch launchFlags
	cmd := &cobra.Command{
		Use:   "check BINARY [-- ARG...]",
		Short: "Check a binary against the plugin protocol",
		Long: `Starts a plugin and calls all that it offers with made-up input. An error is an
acceptable answer; a crash, a time-out or a malformed answer is not.

Exit status: 0 if it keeps every rule, 1 if it breaks one, 2 if it does not start.`,
		Example: "  xxacf plugin check ./my-plugin\n  xxacf plugin check node plugin.js",
		RunE: func(cmd *cobra.Command, args []string) error {
			config, err := launch.config(cmd, args)
			if err != nil {
				return err
			}
			findings := plugins.Check(cmd.Context(), config)
			if err := findings[0].Err; err != nil {
				return err
			}
			result := done
			for _, finding := range findings {
				if finding.Err == nil {
					fmt.Fprintln(cmd.OutOrStdout(), "ok  ", printable.Line(finding.Rule))
					continue
				}
				result = denied
				fmt.Fprintf(cmd.OutOrStdout(), "FAIL %s: %v\n", printable.Line(finding.Rule), describe(finding.Err))
			}
			return result
		},
	}
	launch.add(cmd)
	return cmd
}
