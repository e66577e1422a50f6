package decisionlog_test

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
)

func openLogFile(t *testing.T, path string) *decisionlog.File {
	file, err := decisionlog.OpenFile(path)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, file.Close()) })
	return file
}

func appendText(t *testing.T, file *decisionlog.File, text string) {
	n, err := file.Write([]byte(text))
	require.NoError(t, err)
	assert.Equal(t, len(text), n)
}

func contentOf(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func TestALineThatWasCutShortIsEndedWhoeverWroteIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	require.NoError(t, os.WriteFile(path, []byte("earli"), 0o600))
	ours, theirs := openLogFile(t, path), openLogFile(t, path)
	appendText(t, ours, "one\n")
	appendText(t, theirs, "concurr")
	appendText(t, ours, "ow")
	appendText(t, ours, "two\n")
	appendText(t, theirs, "three\n")
	assert.Equal(t, "earli\none\nconcurr\now\ntwo\nthree\n", contentOf(t, path))
}

func TestTheOldFileStaysInUseUntilReopeningSucceeds(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be renamed")
	}
	path := filepath.Join(t.TempDir(), "log")
	file := openLogFile(t, path)
	require.NoError(t, os.Rename(path, path+".1"))
	require.NoError(t, os.Mkdir(path, 0o700))
	require.Error(t, file.Reopen())
	appendText(t, file, "old\n")
	require.NoError(t, os.Remove(path))
	require.NoError(t, file.Reopen())
	appendText(t, file, "new\n")
	assert.Equal(t, "old\n", contentOf(t, path+".1"))
	assert.Equal(t, "new\n", contentOf(t, path))
}

type fullDisk struct {
	strings.Builder
	room int
}

func (d *fullDisk) Write(p []byte) (int, error) {
	if len(p) > d.room {
		n, _ := d.Builder.Write(p[:d.room])
		d.room = 0
		return n, errors.New("the disk is full")
	}
	return d.Builder.Write(p)
}

func TestAnyWriterGetsItsCutLineEnded(t *testing.T) {
	disk := &fullDisk{room: 5}
	log := decisionlog.New(disk)
	require.Error(t, log.Write(decisionlog.Record{}))
	require.Error(t, log.Write(decisionlog.Record{}))
	disk.room = 1000
	require.NoError(t, log.Write(decisionlog.Record{}))
	assert.Regexp(t, `^\{"v":\n\{"v":1,.*\}\n$`, disk.String())
}
