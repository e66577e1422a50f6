package xpath

import "errors"

// CompileSelector is Compile for an expression that must select nodes, with no variable to bind.
func CompileSelector(source string, namespaces map[string]string) (*Expr, error) {
	expr, err := Compile(source, namespaces)
	if err != nil {
		return nil, err
	}
	if expr.Root.Type() != NodeSetType || len(expr.Variables) > 0 {
		return nil, errors.New("it must select nodes, and use no variable")
	}
	return expr, nil
}
