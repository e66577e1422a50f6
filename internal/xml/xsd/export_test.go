package xsd

// TableSteps returns the work that it takes to apply the selectors.
func (t *Typing) TableSteps() int { return t.walkTables().steps }
