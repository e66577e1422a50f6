//go:build unix

package audience

import (
	"io/fs"
	"syscall"
)

const hasModes = true

func owners(info fs.FileInfo) (uid, gid int) {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return unknown, unknown
	}
	return int(stat.Uid), int(stat.Gid)
}
