package store

import (
	"fmt"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/pgtest"
)

// These locations are only parsed, so nothing connects.
func TestKindsOfLocation(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, folder := range []string{"data", "env=prod/data", "./host=db", "/srv/a user=b", `C:\data`, "./a:b", "data/12:00"} {
		connection, err := connectionString(folder)
		assert.NoError(t, err, folder)
		assert.Empty(t, connection, folder)
	}
	for _, location := range []string{
		"host=db user=u password=p", " dbname = x ", "host=/run/postgresql", "search_path=a\thost=db", "host=db password='a://b c'",
		"PostgreSQL://u:p@db/x", "postgres:///x?host=db", "application_name=x",
	} {
		connection, err := connectionString(location)
		require.NoError(t, err, location)
		require.NotEmpty(t, connection, location)
		_, err = parseConnection(connection)
		assert.NoError(t, err, location)
	}
	for _, location := range []string{
		"mysql://u:hunter2@db/x", "jdbc:postgresql://db/x?password=hunter2", "sqlite:hunter2.db", "file:/hunter2", "postgres:/u:hunter2@db",
		"u:hunter2@db/x", "hunter2 postgres://db", `"host=db password=hunter2"`, "Host=db;Username=u;Password=hunter2", "host=db;password=hunter2",
		"host=db password = hunter2 port=x", "host=db password='hunter2", "host=db password=a hunter2 user=u", "host= password=hunter2",
		"postgres://u:a@hunter2@db/x", "postgres://u:hunter2/a@db/x", "host=db sslmode=verify-full sslrootcert= password=hunter2",
	} {
		connection, err := connectionString(location)
		if connection != "" {
			_, err = parseConnection(connection)
		}
		require.Error(t, err, location)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}

func TestKeywordSettingsOpenPostgres(t *testing.T) {
	cluster := pgtest.New(t)
	address, err := url.Parse(cluster.NewDatabase())
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	settings := fmt.Sprintf("host=127.0.0.1 port=%s user=xxacf dbname=%s", address.Port(), address.Path[1:])
	put(t, open(t, settings+" password=hunter2"), "a", &Record{Content: []byte("1")})
	assert.NotNil(t, get(t, open(t, address.String()), "a"))
	made, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Empty(t, made)

	for slip, want := range map[string]string{
		settings + " user= password=hunter2":   "the user does not exist",
		settings + " dbname= password=hunter2": "the database does not exist",
		settings + " password=a hunter2=b":     "a setting is unknown",
		address.String() + "&password=hunter2": "the database does not exist",
	} {
		_, err := Open(t.Context(), slip, nil)
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "hunter2")
	}

	require.NoError(t, open(t, "./"+settings).Close())
	var warning strings.Builder
	s, err := Open(t.Context(), settings, func(message string) { warning.WriteString(message) })
	require.NoError(t, err)
	require.NoError(t, s.Close())
	assert.Contains(t, warning.String(), "holds a store too")
}
