//go:build !unix

package audience

import "io/fs"

// A file here takes its rights from its folder, and its mode does not show them.
const hasModes = false

func owners(fs.FileInfo) (uid, gid int) { return unknown, unknown }
