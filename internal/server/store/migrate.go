package store

import (
	"context"
	"embed"
	"fmt"
	"io/fs"

	"github.com/jackc/pgx/v5"
)

// migrations are numbered from 1 in the order of their names. A released one never changes.
//
//go:embed migrations/*.sql
var migrations embed.FS

// migrate applies what is missing. Replicas that start together take turns.
func migrate(ctx context.Context, tx pgx.Tx) error {
	names, err := fs.Glob(migrations, "migrations/*.sql")
	if err != nil {
		return err
	}
	version, err := lockedVersion(ctx, tx)
	if err != nil {
		return err
	}
	if version > len(names) {
		return fmt.Errorf("its tables have version %d, but this program knows only up to %d", version, len(names))
	}
	for ; version < len(names); version++ {
		if err := applyMigration(ctx, tx, names[version], version+1); err != nil {
			return fmt.Errorf("%s: %w", names[version], err)
		}
	}
	return nil
}

func applyMigration(ctx context.Context, tx pgx.Tx, name string, version int) error {
	statements, err := migrations.ReadFile(name)
	if err != nil {
		return err
	}
	if _, err := tx.Exec(ctx, string(statements)); err != nil {
		return err
	}
	_, err = tx.Exec(ctx, `INSERT INTO xxacf_migrations (version) VALUES ($1)`, version)
	return err
}

// lockedVersion takes the migration lock and reads the version. It creates nothing in a
// database that is set up, so a role that may not create tables can serve it.
func lockedVersion(ctx context.Context, tx pgx.Tx) (version int, err error) {
	if _, err := tx.Exec(ctx, `SELECT pg_advisory_xact_lock(hashtext('xxacf migrations'), 0)`); err != nil {
		return 0, err
	}
	var encoding string
	var setUp bool
	const survey = `SELECT current_setting('server_encoding'),
		EXISTS (SELECT FROM pg_tables WHERE tablename = 'xxacf_migrations' AND schemaname = ANY (current_schemas(false)))`
	switch err := tx.QueryRow(ctx, survey).Scan(&encoding, &setUp); {
	case err != nil:
		return 0, err
	case encoding != "UTF8" && encoding != "SQL_ASCII":
		return 0, fmt.Errorf("its encoding is %s, but document ids need UTF8", encoding)
	case !setUp:
		_, err = tx.Exec(ctx, `CREATE TABLE xxacf_migrations (version integer PRIMARY KEY, applied timestamptz NOT NULL DEFAULT now())`)
		return 0, err
	}
	err = tx.QueryRow(ctx, `SELECT coalesce(max(version), 0) FROM xxacf_migrations`).Scan(&version)
	return version, err
}
