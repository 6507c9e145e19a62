package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// PathTo lists the nodes around pos, innermost first. A name that ends at pos counts.
func (c *Cell) PathTo(pos token.Pos) (path []ast.Node) {
	visit := func(node ast.Node, around []ast.Node) bool {
		if _, isFile := node.(*ast.File); isFile {
			return true
		}
		if pos < node.Pos() || pos > node.End() {
			return false
		}
		name, isName := node.(*ast.Ident)
		if isName && name.Name == Show {
			return false
		}
		if len(path) > 0 && !isName {
			if _, found := path[0].(*ast.Ident); found {
				return true
			}
		}
		path = append(slices.Clone(around), node)
		slices.Reverse(path)
		return true
	}
	ast.PreorderStack(c.syntax.declarations, nil, visit)
	ast.PreorderStack(c.syntax.statements, nil, visit)
	return path
}

// Pos gives the position of an offset in the cell's text.
func (c *Cell) Pos(offset int) token.Pos {
	in := func(file *ast.File) token.Pos {
		return file.FileStart + token.Pos(c.notebook.spans[c.notebook.library.Files.File(file.FileStart)].header+offset)
	}
	pos := in(c.syntax.declarations)
	if slices.ContainsFunc(c.syntax.declarations.Decls, func(d ast.Decl) bool { return d.Pos() <= pos && pos <= d.End() }) {
		return pos
	}
	return in(c.syntax.statements)
}

// Candidates lists what could stand in place of a name: the members after a
// dot, the fields at a struct literal's key, or else all that is in scope.
func (c *Cell) Candidates(name *ast.Ident) []types.Object {
	path := c.PathTo(name.Pos())
	if len(path) < 2 {
		return nil
	}
	if selector, ok := path[1].(*ast.SelectorExpr); ok && selector.Sel == name {
		return c.members(selector.X)
	}
	if pair, ok := path[1].(*ast.KeyValueExpr); ok && pair.Key == name {
		if keys := c.keys(path[2]); keys != nil {
			return keys
		}
	}
	return append(c.keys(path[1]), c.inScope(path)...)
}

func (c *Cell) accessible(obj types.Object) bool {
	return obj.Name() != "_" && (obj.Exported() || obj.Pkg() == c.notebook.Package)
}

// keys lists the fields that a struct literal has yet to set.
func (c *Cell) keys(node ast.Node) (fields []types.Object) {
	literal, ok := node.(*ast.CompositeLit)
	if !ok {
		return nil
	}
	t := c.Info.TypeOf(literal)
	if t == nil && literal.Type != nil {
		t = c.Info.TypeOf(literal.Type)
	}
	s, ok := structOf(t)
	if !ok {
		return nil
	}
	for field := range s.Fields() {
		set := slices.ContainsFunc(literal.Elts, func(e ast.Expr) bool {
			pair, ok := e.(*ast.KeyValueExpr)
			return ok && types.ExprString(pair.Key) == field.Name()
		})
		if !set && c.accessible(field) {
			fields = append(fields, field)
		}
	}
	return fields
}

func structOf(t types.Type) (*types.Struct, bool) {
	if t == nil {
		return nil, false
	}
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	s, ok := t.Underlying().(*types.Struct)
	return s, ok
}

func (c *Cell) members(x ast.Expr) (members []types.Object) {
	var pkg *types.Package
	t := c.Info.TypeOf(x)
	if name, ok := x.(*ast.Ident); ok {
		if imported, ok := c.Info.Uses[name].(*types.PkgName); ok {
			pkg, t = imported.Imported(), nil
		} else if obj := c.Info.Uses[name]; obj == nil || c.lasts(obj) {
			pkg = c.PackageNamed(name.Name)
		}
	}
	if t != nil {
		members = c.fields(t, map[*types.Struct]bool{})
		for _, method := range typeutil.IntuitiveMethodSet(t, nil) {
			members = append(members, method.Obj())
		}
	}
	if pkg != nil {
		for _, name := range pkg.Scope().Names() {
			members = append(members, pkg.Scope().Lookup(name))
		}
	}
	return slices.DeleteFunc(members, func(obj types.Object) bool { return !c.accessible(obj) })
}

func (c *Cell) fields(t types.Type, seen map[*types.Struct]bool) (fields []types.Object) {
	s, ok := structOf(t)
	if !ok || seen[s] {
		return nil
	}
	seen[s] = true
	var promoted []types.Object
	for field := range s.Fields() {
		fields = append(fields, field)
		if field.Embedded() {
			promoted = append(promoted, c.fields(field.Type(), seen)...)
		}
	}
	return append(fields, promoted...)
}

// inScope lists the names visible at the end of path, innermost first.
func (c *Cell) inScope(path []ast.Node) (visible []types.Object) {
	n := c.notebook
	add := func(scope *types.Scope, before token.Pos) {
		for _, name := range scope.Names() {
			if obj := scope.Lookup(name); !strings.Contains(name, mark) && (before == token.NoPos || obj.Pos() < before) {
				visible = append(visible, obj)
			}
		}
	}
	for _, node := range path {
		switch function := node.(type) {
		case *ast.FuncDecl:
			node = function.Type
		case *ast.FuncLit:
			node = function.Type
		}
		if scope := c.Info.Scopes[node]; scope != nil {
			add(scope, path[0].Pos())
		}
	}
	add(n.Package.Scope(), token.NoPos)
	for _, d := range n.Definitions() {
		if !d.Undeclared {
			visible = append(visible, d.Object)
		}
	}
	for _, name := range []string{Context, Must} {
		if obj := n.Builtin(name); obj != nil {
			visible = append(visible, obj)
		}
	}
	add(types.Universe, token.NoPos)
	return visible
}

// PackageNames gives the path of each package that the cell could name.
func (c *Cell) PackageNames() map[string]string {
	paths := map[string]string{}
	lib := c.notebook.library
	for _, path := range lib.Paths() {
		paths[lib.Name(path)] = path
	}
	for name := range paths {
		if path := c.pathOf(name); path != "" {
			paths[name] = path
		}
	}
	for _, imports := range []map[string]string{c.notebook.imports, c.imports} {
		for name, path := range imports {
			paths[name] = path
		}
	}
	return paths
}

// Meaning gives what a name in the cell refers to or declares, or nil.
func (c *Cell) Meaning(name *ast.Ident) types.Object {
	if obj := c.Info.ObjectOf(name); obj != nil {
		return obj
	}
	for _, obj := range c.Candidates(name) {
		if obj.Name() == name.Name {
			return obj
		}
	}
	if pkg := c.PackageNamed(name.Name); pkg != nil {
		return types.NewPkgName(token.NoPos, c.notebook.Package, name.Name, pkg)
	}
	return nil
}

// Doc gives the doc comment of a top-level name of the cell or the notebook.
func (c *Cell) Doc(obj types.Object) string {
	for _, d := range c.declarations() {
		if c.Info.Defs[d.name] == obj {
			return d.doc.Text()
		}
	}
	if d := c.notebook.names[obj.Name()]; d != nil && d.Object == obj {
		return d.Doc
	}
	return ""
}
