package wire

// The types of the messages that a kernel receives. A reply has "_reply" in the
// place of its request's "_request".
const (
	KernelInfoRequest = "kernel_info_request"
	ExecuteRequest    = "execute_request"
	CompleteRequest   = "complete_request"
	InspectRequest    = "inspect_request"
	IsCompleteRequest = "is_complete_request"
	HistoryRequest    = "history_request"
	CommInfoRequest   = "comm_info_request"
	InterruptRequest  = "interrupt_request"
	ShutdownRequest   = "shutdown_request"
	InputReply        = "input_reply"
)

// The types of the messages that go either way.
const (
	CommOpen  = "comm_open"
	CommMsg   = "comm_msg"
	CommClose = "comm_close"
)

// The types of the messages that a kernel sends unasked.
const (
	Status            = "status"
	IOPubWelcome      = "iopub_welcome"
	ExecuteInput      = "execute_input"
	ExecuteResult     = "execute_result"
	Stream            = "stream"
	DisplayData       = "display_data"
	UpdateDisplayData = "update_display_data"
	ClearOutput       = "clear_output"
	Error             = "error"
	InputRequest      = "input_request"
)
