package authzen

// Options says how requests are read.
type Options struct{}
