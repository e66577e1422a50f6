package store

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"regexp"
	"strings"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// No text of pgx or of the database about a connection string is passed on. One slip in the
// quoting puts the password into a host, a user or a setting's name, where nothing masks it.
var errConnectionString = errors.New("the connection string is malformed, or has a setting that cannot be used. " +
	"In a URL, percent-encode the password. Otherwise write lower-case keyword=value pairs with spaces between them, " +
	"and put a value that is empty or has spaces in single quotes")

// misreadSetting matches a name that pgx did not know, and would send to whichever database it reaches by default.
var misreadSetting = regexp.MustCompile(`(?i)^(` + connectionKeywords + `)$|[^\w.]`)

func parseConnection(text string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(text)
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("a file that the connection settings name cannot be read: %w", unreadable.Err)
	}
	if err != nil {
		return nil, errConnectionString
	}
	if host := config.ConnConfig.Host; !strings.HasPrefix(host, "/") && strings.ContainsAny(host, "@;=&") {
		return nil, errConnectionString
	}
	for name := range config.ConnConfig.RuntimeParams {
		if misreadSetting.MatchString(name) {
			return nil, errConnectionString
		}
	}
	return config, nil
}

// refusals words the SQLSTATE codes with which PostgreSQL turns a connection down.
var refusals = map[string]string{
	"28P01": "the password is wrong",
	"28000": "the user does not exist, or may not connect from here",
	"3D000": "the database does not exist",
	"42501": "the user may not connect to this database",
	"42704": "a setting is unknown",
	"22023": "a setting has a wrong value",
	"53300": "there are too many connections",
	"57P03": "it is starting or stopping",
}

// withoutSettings words a failure to connect anew. Any other error stays as it is.
func withoutSettings(err error) error {
	if _, ok := errors.AsType[*pgconn.ConnectError](err); !ok {
		return err
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return errors.New(strings.TrimSuffix(fmt.Sprintf("PostgreSQL refused the connection (SQLSTATE %s): %s", refusal.Code, refusals[refusal.Code]), ": "))
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return errors.New("the host's name cannot be resolved")
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return errors.New("the host's TLS certificate is not trusted, or is for another name")
	}
	if cause, ok := errors.AsType[syscall.Errno](err); ok {
		return fmt.Errorf("failed to connect: %w", cause)
	}
	if pgconn.Timeout(err) || errors.Is(err, context.DeadlineExceeded) {
		return errors.New("failed to connect in time")
	}
	return errors.New("failed to connect; check the host, the port, sslmode and the way of authentication")
}
