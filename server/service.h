// Routes every call but health, which gRPC answers itself.
//
// The service is generic rather than generated, because a generated one reads and parses a request
// before its handler runs. Here a caller is authenticated and admitted first.

#ifndef CUBICUT_SERVER_SERVICE_H_
#define CUBICUT_SERVER_SERVICE_H_

#include <grpcpp/generic/async_generic_service.h>

#include "server/backend.h"
#include "server/security.h"

namespace cubicut {

class Service final : public grpc::CallbackGenericService {
 public:
  Service(Backend& backend, const Security& security) : backend_(backend), security_(security) {}

  grpc::ServerGenericBidiReactor* CreateReactor(
      grpc::GenericCallbackServerContext* context) override;

 private:
  Backend& backend_;
  const Security& security_;
};

}  // namespace cubicut

#endif  // CUBICUT_SERVER_SERVICE_H_
