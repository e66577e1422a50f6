package repotest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
)

const (
	hiddenStatement = "give the statement in the head of this if or switch a line of its own"
	chainedSuccess  = "return early on the error, in place of going on under err == nil"
)

func TestTheSourceIsPlainGo(t *testing.T) {
	files := token.NewFileSet()
	require.NoError(t, filepath.WalkDir(testenv.Repo(), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.ParseComments)
		if err != nil || ast.IsGenerated(file) {
			return err
		}
		findStyleFaults(file, func(at token.Pos, fault string) { t.Errorf("%s: %s", files.Position(at), fault) })
		return nil
	}))
}

func TestStyleFaultsAreFound(t *testing.T) {
	for statement, want := range map[string][]string{
		"if err := f(); err != nil {}":          nil,
		"if v, err = f(); err != nil {}":        nil,
		"switch v := f(); v {}":                 nil,
		"switch n := f(); { case n > 1: }":      nil,
		"if err == nil { return }":              nil,
		"if a.list = nil; !ok {}":               {hiddenStatement},
		"if n++; n > 1 {}":                      {hiddenStatement},
		"if f(); err != nil {}":                 {hiddenStatement},
		"if v := f(); ok {}":                    {hiddenStatement},
		"switch f(); {}":                        {hiddenStatement},
		"if err == nil { err = f() }":           {chainedSuccess},
		"if err == nil && ok { v, err = f() }":  {chainedSuccess},
		"if v, err = f(); err == nil { g(v) }":  {hiddenStatement},
		"if r.err == nil { r.v, r.err = f() } ": {chainedSuccess},
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p; func _() { "+statement+" }", 0)
		require.NoError(t, err)
		var got []string
		findStyleFaults(file, func(_ token.Pos, fault string) { got = append(got, fault) })
		assert.Equal(t, want, got, statement)
	}
}

func findStyleFaults(file *ast.File, report func(token.Pos, string)) {
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.IfStmt:
			if !declaresFor(n.Init, n.Cond) && !isErrorCheck(n) {
				report(n.Pos(), hiddenStatement)
			} else if chainsOnSuccess(n) {
				report(n.Pos(), chainedSuccess)
			}
		case *ast.SwitchStmt:
			if !declaresFor(n.Init, n.Body) && (n.Tag == nil || !declaresFor(n.Init, n.Tag)) {
				report(n.Pos(), hiddenStatement)
			}
		}
		return true
	})
}

// declaresFor reports whether init is absent, or declares something that test uses.
func declaresFor(init ast.Stmt, test ast.Node) bool {
	declaration, ok := init.(*ast.AssignStmt)
	if !ok || declaration.Tok != token.DEFINE {
		return init == nil
	}
	for n := range ast.Preorder(test) {
		if name, ok := n.(*ast.Ident); ok && assigns(declaration, name.Name) {
			return true
		}
	}
	return false
}

// isErrorCheck accepts "if v, err = f(); err != nil".
func isErrorCheck(n *ast.IfStmt) bool {
	assignment, ok := n.Init.(*ast.AssignStmt)
	return ok && len(assignment.Rhs) == 1 && assigns(assignment, "err") && types.ExprString(n.Cond) == "err != nil"
}

// chainsOnSuccess finds "if err == nil { err = … }".
func chainsOnSuccess(n *ast.IfStmt) bool {
	for test := range strings.SplitSeq(types.ExprString(n.Cond), " && ") {
		name, found := strings.CutSuffix(test, " == nil")
		if !found || !strings.HasSuffix(strings.ToLower(name), "err") {
			continue
		}
		for inner := range ast.Preorder(n.Body) {
			if assignment, ok := inner.(*ast.AssignStmt); ok && assigns(assignment, name) {
				return true
			}
		}
	}
	return false
}

func assigns(assignment *ast.AssignStmt, name string) bool {
	return slices.ContainsFunc(assignment.Lhs, func(e ast.Expr) bool { return types.ExprString(e) == name })
}
