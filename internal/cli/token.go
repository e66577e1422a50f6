package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/server/auth"
)

func addDevKey(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "dev-key", "xxacf-dev.key", "the `file` with the secret of 'serve --dev', made if it is missing")
}

func newTokenCommand() *cobra.Command {
	var key, user string
	var roles, rights []string
	var lifetime time.Duration
	cmd := &cobra.Command{
		Use:   "token --user ID [--role NAME]... [--right NAME]...",
		Short: "Print a bearer token for 'xxacf serve --dev'",
		Long: `Print a bearer token for a server that was started with --dev in the same folder.
It is for trials: whoever can read the key file can be anyone.`,
		Example: `  curl -H "Authorization: Bearer $(xxacf token --user ana)" http://127.0.0.1:8080/documents
  xxacf token --user root --right admin --right choose-id`,
		Args: cobra.NoArgs,
	}
	cmd.Flags().StringVar(&user, "user", "", "the subject's `id`")
	_ = cmd.MarkFlagRequired("user") // the flag exists
	cmd.Flags().StringArrayVar(&roles, "role", nil, "a role that the subject holds, by `name` (repeatable)")
	cmd.Flags().StringSliceVar(&rights, "right", nil, "a right, by `name`: decide, admin, metrics or choose-id (repeatable)")
	cmd.Flags().DurationVar(&lifetime, "lifetime", 8*time.Hour, "the `time` until it expires")
	addDevKey(cmd, &key)
	cmd.RunE = func(*cobra.Command, []string) error {
		for _, name := range rights {
			right := "xxacf:" + strings.TrimPrefix(name, "xxacf:")
			roles = append(roles, right)
			if !slices.Contains([]auth.Right{auth.Decide, auth.Admin, auth.Metrics, auth.ChooseID}, auth.Right(right)) {
				return fmt.Errorf("--right is decide, admin, metrics or choose-id, not %q", name)
			}
		}
		token, err := auth.DevToken(key, user, roles, lifetime)
		if err != nil {
			return err
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), token)
		return err
	}
	return cmd
}
