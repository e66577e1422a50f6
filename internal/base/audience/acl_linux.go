package audience

import (
	"os"
	"syscall"
)

const accessListName = "system.posix_acl_access"

// accessListSize is 0 for a file that has no list.
func accessListSize(path string) int {
	size, err := syscall.Getxattr(path, accessListName, nil)
	if err != nil {
		return 0
	}
	return size
}

func hasAccessList(path string) bool { return accessListSize(path) > 0 }

// CopyAccessList gives a file the access control list of another, or none if that has none.
func CopyAccessList(to, from string) error {
	list := make([]byte, accessListSize(from))
	if len(list) == 0 && !hasAccessList(to) {
		return nil
	}
	if len(list) == 0 {
		return os.NewSyscallError("removexattr", syscall.Removexattr(to, accessListName))
	}
	size, err := syscall.Getxattr(from, accessListName, list)
	if err != nil {
		return os.NewSyscallError("getxattr", err)
	}
	return os.NewSyscallError("setxattr", syscall.Setxattr(to, accessListName, list[:size], 0))
}
