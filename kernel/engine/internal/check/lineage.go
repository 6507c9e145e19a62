package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/tailbook/tailbook/kernel/engine/internal/source"
)

// lineage is what a name's value was computed from.
type lineage struct {
	version   int
	writtenBy *source.Cell   // nil if only its declaration has set it
	inputs    map[string]int // the version that each name had then
}

// A flow is one statement's effect on top-level variables.
type flow struct {
	reads    []Use
	replaces []*types.Var // whole, whatever they held
	updates  []*types.Var // in part, or perhaps
	literal  bool         // it assigns a function itself, not the result of a call
}

// traceFlows notes what each statement and initialiser reads and writes.
func (c *Cell) traceFlows() {
	for _, initialiser := range c.Info.InitOrder {
		c.flows = append(c.flows, flow{reads: c.Uses(initialiser.Rhs), replaces: initialiser.Lhs})
	}
	for _, statement := range c.syntax.body.Body.List {
		c.flows = append(c.flows, c.flowOf(statement))
	}
}

func (c *Cell) flowOf(statement ast.Stmt) flow {
	var f flow
	read := ast.Node(statement)
	names := declaredBy(statement)
	if assignment, ok := statement.(*ast.AssignStmt); ok && (assignment.Tok == token.ASSIGN || assignment.Tok == token.DEFINE) {
		rest := &ast.CompositeLit{Elts: slices.Clone(assignment.Rhs)}
		read, names = rest, nil
		f.literal = c.isFunction(assignment.Rhs[0])
		for _, left := range assignment.Lhs {
			if name, ok := left.(*ast.Ident); ok {
				names = append(names, name)
			} else {
				rest.Elts = append(rest.Elts, left)
			}
		}
	}
	for _, name := range names {
		if v := c.variableIn(name); v != nil {
			f.replaces = append(f.replaces, v)
		}
	}
	ast.Inspect(statement, func(node ast.Node) bool {
		var targets []ast.Expr
		switch node := node.(type) {
		case *ast.FuncLit:
			return false
		case *ast.AssignStmt:
			targets = node.Lhs
		case *ast.IncDecStmt:
			targets = []ast.Expr{node.X}
		case *ast.RangeStmt:
			targets = []ast.Expr{node.Key, node.Value}
		}
		for _, target := range targets {
			if v := c.variableIn(target); v != nil && !slices.Contains(f.replaces, v) {
				f.updates = append(f.updates, v)
			}
		}
		return true
	})
	f.reads = c.Uses(read)
	return f
}

func (c *Cell) isFunction(e ast.Expr) bool {
	name, _ := e.(*ast.Ident)
	_, named := c.Info.Uses[name].(*types.Func)
	_, literal := e.(*ast.FuncLit)
	return named || literal
}

// variableIn gives the top-level variable that an assignment to target changes.
func (c *Cell) variableIn(target ast.Expr) *types.Var {
	switch e := ast.Unparen(target).(type) {
	case *ast.Ident:
		if v, ok := c.Info.ObjectOf(e).(*types.Var); ok && c.lasts(v) {
			return v
		}
	case *ast.SelectorExpr:
		return c.variableIn(e.X)
	case *ast.IndexExpr:
		return c.variableIn(e.X)
	case *ast.StarExpr:
		return c.variableIn(e.X)
	}
	return nil
}

// reached lists the names that reads lead to, through the functions among them.
func (n *Notebook) reached(reads []Use) []string {
	seen := map[string]bool{}
	for queue := slices.Clone(reads); len(queue) > 0; queue = queue[1:] {
		obj := queue[0].Object
		if _, isType := obj.(*types.TypeName); isType || IsMethod(obj) || seen[obj.Name()] {
			continue
		}
		if d := n.names[obj.Name()]; d != nil {
			seen[obj.Name()] = true
			queue = append(queue, d.uses...)
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// Outdated warns, once, of each value that a committed cell is about to use and
// that was computed from a name that has since been set again.
func (n *Notebook) Outdated(c *Cell) (warnings []string) {
	fresh := map[string]bool{}
	for _, f := range c.flows {
		for _, name := range n.reached(f.reads) {
			warnings = append(warnings, n.outdated(name, name, fresh)...)
		}
		for _, v := range f.replaces {
			fresh[v.Name()] = true
		}
	}
	return warnings
}

func (n *Notebook) outdated(used, name string, seen map[string]bool) (warnings []string) {
	d := n.names[name]
	if d == nil || seen[name] {
		return nil
	}
	seen[name] = true
	for _, input := range slices.Sorted(maps.Keys(d.inputs)) {
		now := n.names[input]
		if now == nil || now.version == d.inputs[input] {
			warnings = append(warnings, n.outdated(used, input, seen)...)
			continue
		}
		d.inputs[input] = now.version
		subject := name
		if used != name {
			subject = fmt.Sprintf("%s comes from %s, which", used, name)
		}
		changedBy := now.Cell
		if now.writtenBy != nil {
			changedBy = now.writtenBy
		}
		warnings = append(warnings, fmt.Sprintf("%s was computed from %s before %v set it again: rerun %v", subject, input, changedBy, d.writtenBy))
	}
	return warnings
}

// Finish notes what a cell that has run computed each of its variables from.
func (n *Notebook) Finish(c *Cell) {
	inputs := map[*Definition]map[string]int{}
	for _, f := range c.flows {
		reads := n.reached(f.reads)
		for i, v := range slices.Concat(f.replaces, f.updates) {
			d := n.names[v.Name()]
			if d == nil {
				continue
			}
			if inputs[d] == nil || i < len(f.replaces) && !slices.Contains(reads, v.Name()) {
				inputs[d] = map[string]int{}
			}
			// A function reads its names when it is called, so it is never behind them.
			if _, isFunction := v.Type().Underlying().(*types.Signature); isFunction && f.literal {
				d.uses = f.reads
				continue
			}
			for _, name := range reads {
				inputs[d][name] = 0
			}
		}
	}
	for d := range inputs {
		n.versions++
		d.version, d.writtenBy = n.versions, c.Source
	}
	for d, names := range inputs {
		delete(names, d.Object.Name())
		for name := range names {
			names[name] = n.names[name].version
		}
		d.inputs = names
	}
}
