package machine

import "syscall"

func physicalMemory() uint64 {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return addressable
	}
	return (info.Totalram + info.Totalswap) * uint64(info.Unit)
}
