package atomicfile_test

import (
	"io"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/base/atomicfile"
	"github.com/xxacf/xxacf/internal/base/audience"
)

func TestAnAccessListIsNotTakenForTheGroup(t *testing.T) {
	// The owner may read and write, and user 7 may read. The mode shows that as 0640.
	const name, list = "system.posix_acl_access", "\x02\x00\x00\x00" +
		"\x01\x00\x06\x00\xff\xff\xff\xff" + "\x02\x00\x04\x00\x07\x00\x00\x00" + "\x04\x00\x00\x00\xff\xff\xff\xff" +
		"\x10\x00\x04\x00\xff\xff\xff\xff" + "\x20\x00\x00\x00\xff\xff\xff\xff"
	source, _ := fileWith(t, "secret")
	if err := syscall.Setxattr(source, name, []byte(list), 0); err != nil {
		t.Skip("the file system has no access lists:", err)
	}

	out := source + ".view"
	require.NoError(t, atomicfile.Write(out, audience.Of(out, source), func(io.Writer) error { return nil }))
	info, err := os.Stat(out)
	require.NoError(t, err)
	assert.EqualValues(t, 0o600, info.Mode())

	require.NoError(t, atomicfile.Update(source, func(io.Writer, []byte) error { return nil }))
	kept := make([]byte, len(list))
	_, err = syscall.Getxattr(source, name, kept)
	require.NoError(t, err)
	assert.Equal(t, list, string(kept))
}
