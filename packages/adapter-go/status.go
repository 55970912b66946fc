package main

import (
	"math"

	"github.com/parallaxsecond/parsec-client-go/interface/requests"

	"parsec-conformance/adapter/protocol"
)

// namedStatuses ties the protocol's numbers to the client's names, so that a client which gives a
// name the wrong number is caught. 1143 is left out: its name is misspelt, and may be fixed.
var namedStatuses = map[uint16]requests.StatusCode{
	1:    requests.StatusWrongProviderID,
	2:    requests.StatusContentTypeNotSupported,
	3:    requests.StatusAcceptTypeNotSupported,
	4:    requests.StatusWireProtocolVersionNotSupported,
	5:    requests.StatusProviderNotRegistered,
	6:    requests.StatusProviderDoesNotExist,
	7:    requests.StatusDeserializingBodyFailed,
	8:    requests.StatusSerializingBodyFailed,
	9:    requests.StatusOpcodeDoesNotExist,
	10:   requests.StatusResponseTooLarge,
	11:   requests.StatusAuthenticationError,
	12:   requests.StatusAuthenticatorDoesNotExist,
	13:   requests.StatusAuthenticatorNotRegistered,
	14:   requests.StatusKeyInfoManagerError,
	15:   requests.StatusConnectionError,
	16:   requests.StatusInvalidEncoding,
	17:   requests.StatusInvalidHeader,
	18:   requests.StatusWrongProviderUUID,
	19:   requests.StatusNotAuthenticated,
	20:   requests.StatusBodySizeExceedsLimit,
	21:   requests.StatusAdminOperation,
	1132: requests.StatusPsaErrorGenericError,
	1133: requests.StatusPsaErrorNotPermitted,
	1134: requests.StatusPsaErrorNotSupported,
	1135: requests.StatusPsaErrorInvalidArgument,
	1136: requests.StatusPsaErrorInvalidHandle,
	1137: requests.StatusPsaErrorBadState,
	1138: requests.StatusPsaErrorBufferTooSmall,
	1139: requests.StatusPsaErrorAlreadyExists,
	1140: requests.StatusPsaErrorDoesNotExist,
	1141: requests.StatusPsaErrorInsufficientMemory,
	1142: requests.StatusPsaErrorInsufficientStorage,
	1145: requests.StatusPsaErrorCommunicationFailure,
	1146: requests.StatusPsaErrorStorageFailure,
	1147: requests.StatusPsaErrorHardwareFailure,
	1148: requests.StatusPsaErrorInsufficientEntropy,
	1149: requests.StatusPsaErrorInvalidSignature,
	1150: requests.StatusPsaErrorInvalidPadding,
	1151: requests.StatusPsaErrorCorruptionDetected,
	1152: requests.StatusPsaErrorDataCorrupt,
}

// The highest status that the protocol has is 1153; this leaves room for more.
const statusesToTry = 2048

// statusErrors asks the client for its error for each status. It cannot see whether a text means the right thing.
func statusErrors() protocol.StatusErrors {
	codes := map[uint16]requests.StatusCode{}
	for status := uint16(1); status < statusesToTry; status++ {
		codes[status] = requests.StatusCode(status)
	}
	// A code that has a name stands only for the status of that name.
	for _, code := range namedStatuses {
		delete(codes, uint16(code))
	}
	for status, code := range namedStatuses {
		codes[status] = code
	}
	// The error that is shared by all the codes that the client does not know.
	unknown := requests.StatusCode(math.MaxUint16).ToErr()
	found := protocol.StatusErrors{}
	for status, code := range codes {
		if err := code.ToErr(); err != nil && (unknown == nil || err.Error() != unknown.Error()) {
			found[status] = err
		}
	}
	return found
}
