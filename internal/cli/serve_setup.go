package cli

import (
	"context"
	"crypto/tls"
	"fmt"
	"os"
	"path/filepath"

	"github.com/xxacf/xxacf/internal/server/auth"
	"github.com/xxacf/xxacf/internal/server/store"
)

// secure reads the certificate and the token keys.
func (c *serveCommand) secure(ctx context.Context) (err error) {
	if c.tlsCert != "" || c.tlsKey != "" {
		certificate, err := readCertificate(c.tlsCert, c.tlsKey)
		if err != nil {
			return fmt.Errorf("reading --tls-cert and --tls-key: %w", err)
		}
		c.server.TLS = &tls.Config{Certificates: []tls.Certificate{certificate}}
	}
	if c.server.Local {
		dev, err := auth.DevConfig(c.devKey)
		if err != nil {
			return err
		}
		c.auth.KeyFile, c.auth.Issuer, c.auth.Audience = dev.KeyFile, dev.Issuer, dev.Audience
	}
	if c.hasKeys() {
		c.auth.Warn = c.warn
		c.server.Verifier, err = auth.New(ctx, c.auth)
	}
	return err
}

// readCertificate refuses a chain with a damaged part, which package tls would leave out.
func readCertificate(chainFile, keyFile string) (tls.Certificate, error) {
	chain, err := os.ReadFile(chainFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	if _, err := auth.PEMBlocks(chain); err != nil {
		return tls.Certificate{}, fmt.Errorf("%s: %w", chainFile, err)
	}
	key, err := os.ReadFile(keyFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	return tls.X509KeyPair(chain, key)
}

func (c *serveCommand) warn(message string) { c.server.Log.Warn(message) }

// openStore keeps end users from writing into the policy folder.
func (c *serveCommand) openStore(ctx context.Context) (store.Store, error) {
	policyFolder := c.policyFlags.policies
	if !isFolder(policyFolder) {
		policyFolder = filepath.Dir(policyFolder)
	}
	documents, _ := os.Stat(c.store) // it need not exist yet
	policies, _ := os.Stat(policyFolder)
	if os.SameFile(documents, policies) {
		return nil, fmt.Errorf("the store %s is the folder of the policies; give it one of its own", c.store)
	}
	return store.Open(ctx, c.store, c.warn)
}
