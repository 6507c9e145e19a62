package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strconv"
	"strings"
)

// The names in [Notebook.Builtins].
const (
	// Context is the running cell's context.
	Context = "ctx"
	// Must starts the name of each form of must. Go has no function that takes
	// any number of values and gives them back, so there is one per count.
	Must = "must"
	// Show displays its arguments.
	Show = "show" + mark
	// ShowOrFail fails with its last argument, an error, or displays the others.
	ShowOrFail = "showOrFail" + mark
	// Publish takes an index into [Cell.Variables], and lets functions use that variable.
	Publish = "publish" + mark
	// Declare is Publish for a variable that has its value.
	Declare = "declare" + mark
)

func mustName(arguments int) string {
	if arguments == 2 {
		return Must
	}
	return fmt.Sprint(Must, mark, arguments)
}

// Builtin gives the built-in of a name, or nil. Each is made on first use.
func (n *Notebook) Builtin(name string) types.Object {
	if obj := n.Builtins.Scope().Lookup(name); obj != nil {
		return obj
	}
	parameter := func(name string, t types.Type) *types.Var { return types.NewParam(token.NoPos, n.Builtins, name, t) }
	function := func(typeParams []*types.TypeParam, params, results []*types.Var, variadic bool) types.Object {
		signature := types.NewSignatureType(nil, nil, typeParams, types.NewTuple(params...), types.NewTuple(results...), variadic)
		return types.NewFunc(token.NoPos, n.Builtins, name, signature)
	}
	anything := types.Universe.Lookup("any").Type()
	var obj types.Object
	switch {
	case name == Context:
		pkg, err := n.library.Import("context")
		if err != nil {
			return nil
		}
		obj = types.NewVar(token.NoPos, n.Builtins, name, pkg.Scope().Lookup("Context").Type())
	case name == Show, name == ShowOrFail:
		obj = function(nil, []*types.Var{parameter("values", types.NewSlice(anything))}, nil, true)
	case name == Publish, name == Declare:
		obj = function(nil, []*types.Var{parameter("variable", types.Typ[types.Int])}, nil, false)
	case name == Must, strings.HasPrefix(name, Must+mark):
		count, err := strconv.Atoi(strings.TrimPrefix(name, Must+mark))
		if err != nil {
			count = 2
		}
		var typeParams []*types.TypeParam
		var params, results []*types.Var
		for i := range count - 1 {
			t := types.NewTypeParam(types.NewTypeName(token.NoPos, n.Builtins, string(rune('T'+i)), nil), anything)
			typeParams, params, results = append(typeParams, t), append(params, parameter("v", t)), append(results, parameter("", t))
		}
		obj = function(typeParams, append(params, parameter("err", errorType())), results, false)
	default:
		return nil
	}
	n.Builtins.Scope().Insert(obj)
	return obj
}

func errorType() types.Type { return types.Universe.Lookup("error").Type() }

// mustCall gives the name in a call of the built-in must, or nil.
func (c *Cell) mustCall(node ast.Node) (*ast.Ident, *ast.CallExpr) {
	call, ok := node.(*ast.CallExpr)
	if !ok {
		return nil, nil
	}
	name, ok := ast.Unparen(call.Fun).(*ast.Ident)
	if obj := c.Info.Uses[name]; !ok || obj == nil || obj.Pkg() != c.notebook.Builtins || !strings.HasPrefix(obj.Name(), Must) {
		return nil, nil
	}
	return name, call
}

// chooseMusts gives each call of must the form for its number of values, and
// reports whether any changed.
func (c *Cell) chooseMusts() (changed bool) {
	c.syntax.inspect(func(node ast.Node) bool {
		name, call := c.mustCall(node)
		if name == nil || len(call.Args) == 0 {
			return true
		}
		count := len(call.Args)
		if count == 1 {
			given, known := c.Info.Types[call.Args[0]]
			if tuple, ok := given.Type.(*types.Tuple); ok {
				count = tuple.Len()
			} else if !known {
				return true
			}
			if _, isCall := ast.Unparen(call.Args[0]).(*ast.CallExpr); !isCall {
				count = 1 // a map index or the like may have been taken for two
			}
		}
		if chosen := mustName(count); count > 0 && chosen != name.Name {
			name.Name, changed = chosen, true
		}
		return true
	})
	return changed
}

// refuseContextChanges keeps ctx the running cell's.
func (c *Cell) refuseContextChanges() {
	context := c.notebook.Builtins.Scope().Lookup(Context)
	refuse := func(e ast.Expr) {
		if name, ok := ast.Unparen(e).(*ast.Ident); ok && context != nil && c.Info.Uses[name] == context {
			c.refuse(name.Pos(), "ctx is the running cell's context and cannot be changed; declare your own with :=")
		}
	}
	c.syntax.inspect(func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.AssignStmt:
			for _, left := range node.Lhs {
				refuse(left)
			}
		case *ast.UnaryExpr:
			if node.Op == token.AND {
				refuse(node.X)
			}
		}
		return true
	})
}
