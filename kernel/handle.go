package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/tailbook/tailbook/kernel/engine"
	"github.com/tailbook/tailbook/kernel/wire"
)

// A handler gives the content of a request's reply, or nil if it has none.
type handler func(context.Context, request) (reply any, err error)

func (k *Kernel) handlerFor(kind string) handler {
	switch kind {
	case wire.KernelInfoRequest:
		return kernelInfo
	case wire.ExecuteRequest:
		return k.execute
	case wire.CompleteRequest:
		return k.complete
	case wire.InspectRequest:
		return k.inspect
	case wire.IsCompleteRequest:
		return isComplete
	case wire.HistoryRequest:
		return k.history.answer
	case wire.CommInfoRequest:
		return k.comms.info
	case wire.CommOpen:
		return k.comms.refuse
	case wire.CommMsg:
		return k.comms.receive
	case wire.CommClose:
		return k.comms.closedByFrontEnd
	case wire.InterruptRequest:
		return k.interrupt
	case wire.ShutdownRequest:
		return k.shutdown
	}
	return nil
}

// handle answers one request, between a busy and an idle.
func (k *Kernel) handle(ctx context.Context, r request) {
	k.announce(r, "busy")
	defer k.announce(r, "idle")
	h := k.handlerFor(r.Type)
	if h == nil {
		k.log.Printf("ignored a message of the unknown type %.40q", r.Type)
		return
	}
	reply, err := k.callSafely(ctx, h, r)
	if err != nil {
		k.log.Printf("%s: %v", r.Type, err)
		reply = failureOf(err)
		if r.Type == wire.ExecuteRequest {
			reply = executeFailure{failureOf(err), k.count}
		}
	}
	if !strings.HasSuffix(r.Type, "_request") {
		return
	}
	if err := k.server.Reply(r.Message, reply); err != nil {
		k.log.Printf("%s: %v", r.Type, err)
		_ = k.server.Reply(r.Message, failureOf(err)) // strings always encode
	}
}

// callSafely keeps one request's panic from ending the rest.
func (k *Kernel) callSafely(ctx context.Context, h handler, r request) (reply any, err error) {
	defer func() {
		if p := recover(); p != nil {
			k.log.Printf("%s", debug.Stack())
			err = fmt.Errorf("a fault in the kernel: %v", p)
		}
	}()
	return h(ctx, r)
}

func (k *Kernel) announce(r request, state string) {
	k.publish(r.Message, wire.Outgoing{Type: wire.Status, Content: map[string]string{"execution_state": state}})
}

// decode fills content, whose fields keep their values where the request has none.
func (r request) decode(content any) error {
	err := json.Unmarshal(r.Content, content)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("the request's field %q cannot be a JSON %s", wrong.Field, wrong.Value)
	}
	return err
}

// An object is JSON content that is only ever sent.
type object map[string]any

// The values of a reply's status.
const (
	statusOK      = "ok"
	statusError   = "error"
	statusAborted = "aborted"
)

// A failure is the content of an error reply, and of an error output.
type failure struct {
	Status    string   `json:"status,omitempty"`
	Name      string   `json:"ename"`
	Value     string   `json:"evalue"`
	Traceback []string `json:"traceback"`
}

func failureOf(err error) failure {
	if e, ok := errors.AsType[*engine.Error](err); ok {
		return failure{statusError, string(e.Kind), e.Message, append([]string{}, e.Traceback...)}
	}
	return failure{statusError, "KernelError", err.Error(), []string{err.Error()}}
}
