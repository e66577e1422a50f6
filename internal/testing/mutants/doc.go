// Package mutants shows that the conformance corpus bites. It is all test code:
// a small reference implementation of the policy model that passes the corpus,
// and mutations of it that must each fail.
//
// The reference shares only the XML reader and writer and XPath with the engine.
// It follows the rules literally, and spares no time or memory.
package mutants
