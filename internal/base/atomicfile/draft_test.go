//go:build unix

package atomicfile_test

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/base/atomicfile"
	"github.com/xxacf/xxacf/internal/base/audience"
)

const stranger = 4242

func TestNeitherDraftNorResultIsMoreOpenThanTheSource(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o002))
	for name, c := range map[string]struct {
		folder, source, existing, want fs.FileMode
		// foreignGroup and foreignOwner name the file that belongs to a stranger.
		foreignGroup, foreignOwner string
	}{
		"private":                      {folder: 0o755, source: 0o600, want: 0o600},
		"read-only":                    {folder: 0o755, source: 0o444, want: 0o644},
		"the umask still counts":       {folder: 0o755, source: 0o777, want: 0o664},
		"same group":                   {folder: 0o755, source: 0o640, want: 0o640},
		"folder for the group":         {folder: 0o750, source: 0o644, want: 0o640},
		"folder that can be passed":    {folder: 0o711, source: 0o644, want: 0o644},
		"looser existing file":         {folder: 0o755, source: 0o640, existing: 0o666, want: 0o640},
		"tighter existing file":        {folder: 0o755, source: 0o644, existing: 0o600, want: 0o600},
		"source of another group":      {folder: 0o755, source: 0o640, foreignGroup: "in/source", want: 0o600},
		"source closed to its group":   {folder: 0o755, source: 0o604, foreignGroup: "in/source", want: 0o600},
		"public source, another group": {folder: 0o755, source: 0o664, foreignGroup: "in/source", want: 0o644},
		"folder of another group":      {folder: 0o750, source: 0o644, foreignGroup: "in", want: 0o600},
		"existing, of another group":   {folder: 0o755, source: 0o640, existing: 0o640, foreignGroup: "out", want: 0o600},
		"existing, of another owner":   {folder: 0o755, source: 0o600, existing: 0o600, foreignOwner: "out", want: 0o600},
	} {
		t.Run(name, func(t *testing.T) {
			if c.foreignGroup+c.foreignOwner != "" && os.Getuid() != 0 {
				t.Skip("needs to give files away")
			}
			t.Chdir(t.TempDir())
			require.NoError(t, os.Mkdir("in", c.folder))
			require.NoError(t, os.WriteFile("in/source", nil, 0o600))
			require.NoError(t, os.Chmod("in/source", c.source))
			if c.existing != 0 {
				require.NoError(t, os.WriteFile("out", nil, 0o600))
				require.NoError(t, os.Chmod("out", c.existing))
			}
			if c.foreignGroup != "" {
				require.NoError(t, os.Chown(c.foreignGroup, -1, stranger))
			}
			if c.foreignOwner != "" {
				require.NoError(t, os.Chown(c.foreignOwner, stranger, -1))
			}
			check := func(pattern string) {
				names, _ := filepath.Glob(pattern)
				require.Len(t, names, 1)
				info, err := os.Stat(names[0])
				require.NoError(t, err)
				assert.Equal(t, c.want, info.Mode())
				assert.EqualValues(t, os.Getuid(), info.Sys().(*syscall.Stat_t).Uid)
			}
			require.NoError(t, atomicfile.Write("out", audience.Of("out", "in/source"), func(io.Writer) error {
				check(".xxacf-*")
				return nil
			}))
			check("out")
		})
	}
}
