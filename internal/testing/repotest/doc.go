// Package repotest tests the repository as a whole: its import rules, the
// commands and code in its docs, and the ways to install it.
package repotest
