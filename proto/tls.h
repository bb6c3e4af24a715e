// Certificates and keys, as both ends of a connection read them.

#ifndef CUBICUT_PROTO_TLS_H_
#define CUBICUT_PROTO_TLS_H_

#include <openssl/x509.h>

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace cubicut {

// An object of OpenSSL, with the function that frees it.
template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

// The certificates of a PEM text, up to the first that is damaged.
std::vector<Owned<X509>> ParseCertificates(absl::string_view pem);

// The PEM texts of one end.
struct TlsFiles {
  // An empty path gives an empty text. Refuses all that gRPC would fail on without naming a cause,
  // such as a key that belongs to another certificate.
  static absl::StatusOr<TlsFiles> Read(const std::string& roots_path, const std::string& chain_path,
                                       const std::string& key_path);

  std::string roots;
  std::string chain;
  std::string key;
};

}  // namespace cubicut

#endif  // CUBICUT_PROTO_TLS_H_
