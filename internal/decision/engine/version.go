package engine

// WithDigests returns the set under a version that also stands for other files, such as its XML Schemas.
func (s *Set) WithDigests(digests [][]byte) *Set {
	other := *s
	other.policies = s.policies.WithDigests(digests)
	return &other
}
