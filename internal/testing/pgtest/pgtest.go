// Package pgtest gives a test a PostgreSQL cluster of its own, on a free loopback port.
package pgtest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
)

// Cluster is stopped and removed when its test ends.
type Cluster struct {
	t          testing.TB
	tools, dir string
	port       int
	databases  int
}

// New starts a cluster. Its commits do not wait for the disk unless a client asks.
func New(t testing.TB) *Cluster {
	t.Helper()
	c := &Cluster{t: t, tools: findTools(t)}
	// t.TempDir lies in a folder that the postgres user cannot enter.
	dir, err := os.MkdirTemp("", "xxacf-pg-")
	require.NoError(t, err)
	c.dir = dir
	t.Cleanup(func() {
		_ = c.command("pg_ctl", "stop", "-m", "immediate").Run() // it may be down already
		require.NoError(t, os.RemoveAll(dir))
	})
	if os.Geteuid() == 0 {
		testenv.Tool(t, "runuser")
		testenv.Run(t, nil, "chown", "postgres", dir)
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	c.port = free.Addr().(*net.TCPAddr).Port
	c.run("initdb", "-U", "xxacf", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
	require.NoError(t, free.Close())
	c.Start()
	return c
}

func findTools(t testing.TB) string {
	if path, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(path)
	}
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // the pattern is valid
	if len(found) == 0 {
		testenv.Missing(t, "PostgreSQL's initdb and pg_ctl")
	}
	return filepath.Dir(found[len(found)-1])
}

func (c *Cluster) command(tool string, args ...string) *exec.Cmd {
	line := append([]string{filepath.Join(c.tools, tool), "-D", filepath.Join(c.dir, "data")}, args...)
	if os.Geteuid() == 0 {
		line = append([]string{"runuser", "-u", "postgres", "--"}, line...)
	}
	cmd := exec.Command(line[0], line[1:]...)
	cmd.Dir = c.dir
	return cmd
}

func (c *Cluster) run(tool string, args ...string) {
	c.t.Helper()
	out, err := c.command(tool, args...).CombinedOutput()
	log, _ := os.ReadFile(filepath.Join(c.dir, "log")) // there may be none yet
	require.NoError(c.t, err, "%s\n%s", out, log)
}

// Start waits until the cluster takes connections.
func (c *Cluster) Start() {
	c.t.Helper()
	options := fmt.Sprintf("-p %d -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c synchronous_commit=off -c fsync=off", c.port)
	c.run("pg_ctl", "start", "-w", "-l", filepath.Join(c.dir, "log"), "-o", options)
}

// Crash stops the cluster with no checkpoint, so that Start has to recover it.
func (c *Cluster) Crash() {
	c.t.Helper()
	c.run("pg_ctl", "stop", "-m", "immediate")
}

// NewDatabase returns the URL of an empty database.
func (c *Cluster) NewDatabase() string {
	c.t.Helper()
	c.databases++
	base := fmt.Sprintf("postgres://xxacf@127.0.0.1:%d/", c.port)
	name := fmt.Sprint("test", c.databases)
	Exec(c.t, base+"postgres", "CREATE DATABASE "+name)
	return base + name
}

// Exec runs statements in a database.
func Exec(t testing.TB, url, statements string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	require.NoError(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), statements)
	require.NoError(t, err)
}
