"""Reflection, as `buf curl` sees it."""

import base64
import json
import os
import subprocess
from typing import Any

import grpc
from fixture import ServerTest
from google.protobuf.descriptor_pb2 import FileDescriptorProto


class Reflection(ServerTest):
    def ask(self, version: str, **request: str) -> Any:
        return json.loads(subprocess.check_output([
            os.environ["BUF"], "curl", "--protocol=grpc", "--http2-prior-knowledge",
            f"--reflect-protocol=grpc-{version}", "-d", json.dumps(request),
            f"http://{self.address}/grpc.reflection.{version}.ServerReflection/"
            "ServerReflectionInfo"]))

    def test_a_file_comes_with_its_comments_and_imports(self) -> None:
        for version in ("v1", "v1alpha"):
            answer = self.ask(version, file_containing_symbol="fairway.v1.PlannerService.Plan")
            files = [FileDescriptorProto.FromString(base64.b64decode(text))
                     for text in answer["fileDescriptorResponse"]["fileDescriptorProto"]]
            self.assertEqual(files[0].name, "fairway/v1/planner_service.proto")
            self.assertEqual({name for file in files for name in file.dependency},
                             {file.name for file in files[1:]})
            comments = {tuple(place.path): place.leading_comments
                        for place in files[0].source_code_info.location}
            for index, method in enumerate(files[0].service[0].method):
                if method.name in ("Plan", "Drive", "Watch"):
                    self.assertGreater(len(comments[6, 0, 2, index]), 20, method.name)

    def test_lists_the_services_and_knows_what_it_lacks(self) -> None:
        services = self.ask("v1", list_services="")["listServicesResponse"]["service"]
        self.assertLessEqual({"fairway.v1.PlannerService", "grpc.health.v1.Health"},
                             {service["name"] for service in services})
        for request in ("file_by_filename", "file_containing_symbol"):
            self.assertEqual(self.ask("v1", **{request: "nothing"})["errorResponse"]["errorCode"],
                             grpc.StatusCode.NOT_FOUND.value[0])
        with grpc.insecure_channel(self.address) as channel:
            with self.assertRaises(grpc.RpcError) as caught:
                channel.unary_unary("/fairway.v1.PlannerService/Fly")(b"")
        self.assertEqual(caught.exception.code(), grpc.StatusCode.UNIMPLEMENTED)
