//go:build !linux

package audience

// Access lists are looked for on Linux alone.
func hasAccessList(string) bool { return false }

// CopyAccessList does nothing here.
func CopyAccessList(_, _ string) error { return nil }
