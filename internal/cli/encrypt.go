package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/base/audience"
	"github.com/xxacf/xxacf/internal/enforce/pemkey"
	"github.com/xxacf/xxacf/pep"
)

type encryptCommand struct {
	*cobra.Command
	policyFlags  policyFlags
	who          whoFlags
	recipients   []string
	freeze       bool
	hash, output string
}

func newEncryptCommand() *cobra.Command {
	c := &encryptCommand{Command: &cobra.Command{
		Use:   "encrypt -p POLICIES --recipient USER=PUBLIC.pem... [flags] DOC",
		Short: "Publish one document in which each recipient can open only their view",
		Long: `Write one XML Encryption document from which each recipient can decrypt what
'xxacf read' would give them, and nothing else. DOC may be - for standard input.

A key cannot be taken back, so conditions on time, place or workflow are undecided
unless you give --freeze-context. The rest is still written, with exit status 3.`,
		Example: `  xxacf encrypt -p policies.xml --recipient ana=ana.pub --recipient ben=ben.crt -o sealed.xml record.xml
  xxacf encrypt -p policies.xml --recipient dev=dev.pub --freeze-context --attr workflow.state=discharged record.xml`,
		Args: needs(1, 1, "one document"),
	}}
	c.policyFlags.add(c.Command)
	c.policyFlags.addLog(c.Command)
	c.who.addActivate(c.Command)
	c.who.addContext(c.Command)
	c.Flags().StringArrayVar(&c.recipients, "recipient", nil, "a <user> and their RSA public key or certificate, as `USER=PUBLIC.pem` (repeatable)")
	_ = c.MarkFlagRequired("recipient") // the flag exists
	c.Flags().BoolVar(&c.freeze, "freeze-context", false, "decide conditions on time, place and workflow as they stand now, for good")
	c.Flags().StringVar(&c.hash, "oaep-hash", "sha1", "the `hash` of RSA-OAEP: sha1, which more tools open, or sha256")
	c.Flags().StringVarP(&c.output, "output", "o", "", "write to this `file`, all or nothing")
	c.RunE = func(_ *cobra.Command, args []string) error {
		return c.policyFlags.use(c.Command, func(s *setup) error { return c.run(s, args[0]) })
	}
	return c.Command
}

func (c *encryptCommand) run(s *setup, input string) error {
	request, err := c.who.requestFor(input)
	if err != nil {
		return err
	}
	options, err := c.options()
	if err != nil {
		return err
	}
	users := s.policies.Users()
	recipients := make([]pep.Recipient, len(c.recipients))
	var held []string
	for i, given := range c.recipients {
		if recipients[i], err = c.recipient(s, users, given); err != nil {
			return err
		}
		held = append(held, heldRoles(s.policies, recipients[i].User, nil)...)
	}
	c.who.warnOfActivations(c.ErrOrStderr(), s.policies.Roles(), held)
	if err := s.protect(input, c.output); err != nil {
		return err
	}
	var report pep.EncryptReport
	enforcer, logged := s.watchedEnforcer()
	// The result is made to be handed out, however private its source.
	err = convert(c.Command, input, c.output, audience.Everyone, func(dst io.Writer, src io.Reader) (err error) {
		report, err = enforcer.Encrypt(c.Context(), request, recipients, dst, src, options...)
		return logged.Enforced(err)
	})
	return c.conclude(input, report, logged.Delivered(err))
}

func (c *encryptCommand) options() (options []pep.EncryptOption, err error) {
	switch strings.ToLower(strings.TrimSpace(c.hash)) {
	case "sha1", "sha-1":
	case "sha256", "sha-256":
		options = append(options, pep.OAEPWithSHA256())
	default:
		return nil, fmt.Errorf("--oaep-hash is sha1 or sha256, not %q", c.hash)
	}
	if c.freeze {
		options = append(options, pep.FreezeContext())
	}
	return options, nil
}

func (c *encryptCommand) recipient(s *setup, users []string, given string) (pep.Recipient, error) {
	user, file := splitRecipient(users, given)
	if user == "" || file == "" || file == "-" {
		return pep.Recipient{}, fmt.Errorf("--recipient %q is not USER=PUBLIC.pem", given)
	}
	s.inputs.Add(theKey, file)
	key, err := readKey(c.Command, file, pemkey.Public)
	if errors.Is(err, pemkey.ErrPrivate) {
		err = withHint(err, "'openssl pkey -in PRIVATE.pem -pubout' writes the public key")
	}
	if err != nil {
		return pep.Recipient{}, fmt.Errorf("recipient %q: %w", user, err)
	}
	return pep.Recipient{User: user, Key: key}, nil
}

// splitRecipient cuts after the longest id of a user, or else at the first "=".
// Both an id such as cn=ana and a path may hold one.
func splitRecipient(users []string, given string) (user, file string) {
	for at := strings.LastIndex(given, "="); at >= 0; at = strings.LastIndex(given[:at], "=") {
		user, file = strings.TrimSpace(given[:at]), strings.TrimSpace(given[at+1:])
		if _, declared := slices.BinarySearch(users, user); declared {
			break
		}
	}
	return user, file
}

func (c *encryptCommand) conclude(input string, report pep.EncryptReport, err error) status {
	stderr := c.ErrOrStderr()
	if err == nil {
		for _, user := range report.LeftOut {
			say(stderr, inFile(input, fmt.Errorf("recipient %q may read nothing, and is left out", user)))
		}
	}
	outcome := concludeRead(stderr, input, report.Report, err)
	if outcome == undecided && len(report.Undecided) > 0 && !c.freeze {
		fmt.Fprintln(stderr, "xxacf: hint: --freeze-context decides conditions on time, place and workflow as they stand now")
	}
	return outcome
}
