// Checks client certificates against the server's roots.
//
// The handshake only proves that a client holds its certificate's key. If it also refused
// certificates, the client would see a closed socket and no cause, and would try again.

#ifndef CUBICUT_SERVER_CLIENT_CERTIFICATES_H_
#define CUBICUT_SERVER_CLIENT_CERTIFICATES_H_

#include <map>
#include <mutex>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "proto/tls.h"

namespace cubicut {

class ClientCertificates {
 public:
  explicit ClientCertificates(const std::string& roots);

  // UNAUTHENTICATED, with the reason, unless `leaf` is valid now for a client and leads through
  // `chain` to a root. A leaf that has passed needs no chain again, and a resumed TLS session has
  // none. Thread-safe.
  absl::Status Check(const std::string& leaf, const std::string& chain);

 private:
  // When the first certificate on the way to the root expires.
  absl::StatusOr<absl::Time> Verify(const std::string& leaf, const std::string& chain) const;

  const Owned<X509_STORE> roots_;
  int security_level_ = 0;
  std::mutex mutex_;
  std::map<std::string, absl::Time> trusted_until_;
};

}  // namespace cubicut

#endif  // CUBICUT_SERVER_CLIENT_CERTIFICATES_H_
