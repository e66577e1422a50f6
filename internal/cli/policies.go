package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/config"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// policyFlags says where the policies and the configuration are.
type policyFlags struct{ policies, config, decisionLog string }

// add registers -p and --config.
func (f *policyFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.policies, "policies", "p", "", "policy `file`, or a folder of them")
	_ = cmd.MarkFlagRequired("policies") // the flag exists
	f.addConfig(cmd)
}

func (f *policyFlags) addConfig(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.config, "config", "", "configuration `file`: plugins, attribute providers, limits")
}

// addLog registers --decision-log, for commands that enforce.
func (f *policyFlags) addLog(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.decisionLog, "decision-log", "", "append a JSON line for each request to this `file`")
}

// setup is what the flags describe, loaded.
type setup struct {
	config   *config.Config
	policies *pdp.PolicySet
	enforcer *pep.Enforcer

	// log is nil when there is no decision log.
	log io.WriteCloser
}

// use loads the setup, calls work with it, and ends its plugins. With no -p there are no policies.
func (f *policyFlags) use(cmd *cobra.Command, work func(*setup) error) (err error) {
	s := &setup{}
	if s.config, err = config.Load(cmd.Context(), f.config, cmd.ErrOrStderr()); err != nil {
		return err
	}
	defer s.config.Close()
	if f.policies != "" || cmd.Flags().Changed("policies") {
		if s.policies, err = s.load(f.policies); err != nil {
			return err
		}
	}
	options := []pep.Option{pep.WithSchemaLocations(s.config.SchemaLocations)}
	if f.decisionLog == "" && cmd.Flags().Lookup("decision-log") != nil {
		f.decisionLog = s.config.DecisionLog
	}
	if f.decisionLog != "" {
		if s.log, err = os.OpenFile(f.decisionLog, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err != nil {
			return fmt.Errorf("opening the decision log: %w", err)
		}
		defer s.log.Close()
		options = append(options, pep.WithDecisionLog(s.log))
	}
	s.enforcer = pep.New(s.policies, options...)
	return work(s)
}

// load reads a policy set under the configuration.
func (s *setup) load(path string) (*pdp.PolicySet, error) {
	return pdp.Load(path, s.config.LoadOptions()...)
}

// limits are those for reading a document.
func (s *setup) limits() xmlio.Limits {
	l := s.config.Limits
	return xmlio.Limits{Depth: l.Depth, Attributes: l.Attributes, TokenBytes: l.TokenBytes, ExpansionBytes: l.ExpansionBytes}
}
