package atomicfile_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/base/atomicfile"
)

func fileWith(t *testing.T, text string) (path string, read func() string) {
	path = filepath.Join(t.TempDir(), "doc.xml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path, func() string {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		return string(data)
	}
}

func TestTheOldFileStandsUntilTheNewOneIsWhole(t *testing.T) {
	path, read := fileWith(t, "old")
	err := atomicfile.Update(path, func(dst io.Writer, _ []byte) error {
		fmt.Fprint(dst, "half")
		assert.Equal(t, "old", read(), "a crash now must find the old file")
		return io.ErrShortWrite
	})
	assert.ErrorIs(t, err, io.ErrShortWrite)
	assert.Equal(t, "old", read())
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	assert.Len(t, entries, 1)
}

func TestAWriterThatTakesNoLockIsNotOverwritten(t *testing.T) {
	path, read := fileWith(t, "old")
	require.NoError(t, atomicfile.Update(path, func(dst io.Writer, current []byte) error {
		require.NoError(t, os.WriteFile(path, []byte("theirs"), 0o600))
		_, err := fmt.Fprintf(dst, "%s and ours", current)
		return err
	}))
	assert.Equal(t, "theirs and ours", read())

	err := atomicfile.Update(path, func(_ io.Writer, current []byte) error { return os.WriteFile(path, append(current, '!'), 0o600) })
	assert.ErrorContains(t, err, "keeps changing")
}
