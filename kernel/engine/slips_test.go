package engine_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/tailbook/tailbook/kernel/engine"
)

// A typing slip may be refused, but is never the interpreter's fault and never
// harms the state.
func TestSlipsInACellAreNoFaults(t *testing.T) {
	words := strings.Fields(`type T struct { a int ; b [ ] T } ; func ( t T ) m ( xs ... int ) int { return t . a + len ( xs ) } ; ` +
		`const c = 2 ; x , ok := map [ int ] T { c : { a : 1 } } [ 2 ] ; f := x . m ; if ! ok { return } ; ` +
		`var p * T = & x ; switch any ( p ) . ( type ) { case nil : } ; must ( strconv . Atoi ( "1" ) ) + f ( 1 , c )`)
	s := newSession(t)
	s.run(`kept := 7`)
	random := rand.New(rand.NewPCG(1, 2))
	for range 600 {
		slipped := append([]string(nil), words...)
		for range random.IntN(3) {
			slipped[random.IntN(len(words))] = []string{"", "\n", words[random.IntN(len(words))]}[random.IntN(3)]
		}
		source := strings.Join(slipped, " ")
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		var failure *engine.Error
		if errors.As(s.Run(ctx, engine.Cell{Source: source}), &failure) && failure.Kind == engine.Fault {
			t.Errorf("%s\n%v", source, failure)
		}
		cancel()
	}
	s.expect(`kept`, "7")
}
