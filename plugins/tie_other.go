//go:build unix && !linux

package plugins

import "syscall"

// dieWithParent does nothing: here the plugin exits by itself when the lifeline pipe closes.
func dieWithParent(*syscall.SysProcAttr) {}
