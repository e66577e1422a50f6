// Package cli holds the commands of xxacf: their flags, messages and exit statuses.
package cli

import (
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/base/atomicfile"
)

// handlesSignals is the annotation of a command that shuts down by itself.
const handlesSignals = "handles-signals"

// Run executes the command line and returns the exit status. An empty version stands for the module's.
func Run(version string) int {
	root := &cobra.Command{
		Use:   "xxacf",
		Short: "Node-level access control for XML documents",
		Long: `xxacf shows and changes only the parts of an XML document that role-based
policies allow.

Exit status: 0 done, 1 denied, 2 bad input or failure, 3 a policy was undecided.`,
		Example: `  xxacf read -p policies.xml --role nurse record.xml
  xxacf explain -p policies.xml --user ana record.xml
  xxacf check -p policies.xml record.xml`,
		Version:       buildVersion(version),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRun: func(cmd *cobra.Command, _ []string) {
			if _, own := cmd.Annotations[handlesSignals]; !own {
				exitOnSignal()
			}
		},
	}
	root.AddCommand(
		newReadCommand(), newQueryCommand(), newPatchCommand(), newEncryptCommand(), newDecryptCommand(),
		newCheckCommand(), newExplainCommand(), newDiffCommand(), newTestCommand(), newConformanceCommand(),
		newServeCommand(), newTokenCommand(), newPluginCommand(),
	)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return withHint(err, "see '"+cmd.CommandPath()+" --help'")
	})
	return int(finish(root.ErrOrStderr(), root.Execute()))
}

func buildVersion(version string) string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

func exitOnSignal() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		atomicfile.Abandon()
		os.Exit(int(failed))
	}()
}

// collectLessOften suits a stream, which holds little, and a tree, which makes little garbage.
func collectLessOften() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(300)
	}
}
