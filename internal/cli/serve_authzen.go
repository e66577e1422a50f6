package cli

import (
	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/server/authzen"
)

func addAuthZENFlags(cmd *cobra.Command, options *authzen.Options) {
	flags := cmd.Flags()
	flags.StringSliceVar(&options.UserTypes, "authzen-user-type", authzen.DefaultUserTypes(), "an AuthZEN subject `type` whose ids are those of users (repeatable)")
	flags.BoolVar(&options.Strict, "authzen-strict", false, "demand application/json of AuthZEN requests, and give each obligation a unique id")
}
