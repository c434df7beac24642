DROP INDEX "deliveries_age";--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "is_kept" boolean DEFAULT false NOT NULL;--> statement-breakpoint
CREATE INDEX "discoveries_age" ON "discoveries" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "commands_age" ON "commands" USING btree (coalesce(answered_at, received_at));--> statement-breakpoint
CREATE INDEX "claims_age" ON "claims" USING btree ("cleared_at") WHERE cleared_at is not null;--> statement-breakpoint
CREATE INDEX "model_replies_age" ON "model_replies" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "token_use_age" ON "token_use" USING btree ("day");--> statement-breakpoint
CREATE INDEX "runs_age" ON "runs" USING btree ("created_at") WHERE not is_kept;--> statement-breakpoint
CREATE INDEX "deliveries_age" ON "deliveries" USING btree ("received_at");