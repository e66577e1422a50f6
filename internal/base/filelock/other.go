//go:build !unix

package filelock

import "os"

func lock(*os.File) {}

func unlock(*os.File) {}
