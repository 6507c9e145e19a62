package plugin

// Comms opens two-way channels to a Jupyter front end.
type Comms interface{}
